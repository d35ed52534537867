// Checks what can be checked of docker-compose.yml and deploy/ without an engine or a cluster.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { SERVICE_NAMES } from '../dist/apps/cli/src/run/service-names.js';
import { metrics, readConfig, requireRealSecrets } from '../dist/libs/platform/src/index.js';

const env = { ...process.env, COPPICE_ADMIN_PASSWORD: 'one for this check' };
const run = (command, args, input) => execFileSync(command, args, { encoding: 'utf8', env, input });
const read = (path) => readFileSync(path, 'utf8');

function checkService(name, args, settings, hosts) {
  assert.deepEqual(args, ['serve', name, '--host', '0.0.0.0']);
  const known = readConfig(settings, false).env;
  for (const [setting, value] of Object.entries(settings)) {
    assert.ok(value === '' || setting in known, `${name}: Coppice has no setting ${setting}`);
    for (const [, host, port] of value.matchAll(/http:\/\/(?:varnish-\d\.)?([a-z-]+):(\d+)/g))
      assert.ok(hosts.has(`${host}:${port}`), `${name}: ${setting} leads nowhere`);
  }
  for (const other of name === 'gateway' ? SERVICE_NAMES.filter((each) => each !== name) : [])
    assert.equal(settings[`COPPICE_${other.toUpperCase()}_URL`], `http://${other}:3000`);
  assert.equal(known.COPPICE_METRICS_PORT, 9464);
}

function checkCompose() {
  const { services } = parse(run('docker-compose', ['--profile', 'observability', 'config']));
  const hosts = new Set([...SERVICE_NAMES.map((name) => `${name}:3000`), 'varnish:8081']);
  for (const name of SERVICE_NAMES) {
    const { command, environment, ports, container_name } = services[name];
    checkService(name, command, environment, hosts);
    assert.deepEqual([ports, container_name], [undefined, undefined], `${name} cannot be scaled`);
  }
  console.log(`docker-compose.yml: ${Object.keys(services).length} services`);
}

async function checkKubernetes() {
  const all = parseAllDocuments(run('kubectl', ['kustomize', 'deploy'])).map((each) => each.toJS());
  for (const resource of all) {
    const { apiVersion, kind } = resource;
    const models = apiVersion.startsWith('keda') ? '@kubernetes-models/keda' : 'kubernetes-models';
    const { [kind]: Model } = await import(`${models}/${apiVersion}/${kind}`);
    // Kustomize breaks long base64 into lines, which Kubernetes takes and its schema does not.
    for (const key in kind === 'Secret' ? resource.data : {})
      resource.data[key] = resource.data[key].replaceAll('\n', '');
    new Model(resource).validate();
  }
  const ofKind = (wanted) => all.filter(({ kind }) => kind === wanted);
  const named = (kind, name) => ofKind(kind).find(({ metadata }) => metadata.name === name);
  const secret = (name) =>
    Object.fromEntries(
      Object.entries(named('Secret', name).data).map(([key, value]) => [key, atob(value)]),
    );
  const hosts = new Set(
    ofKind('Service').map(({ metadata, spec }) => `${metadata.name}:${spec.ports[0].port}`),
  );
  for (const name of SERVICE_NAMES) {
    const [{ args, envFrom, resources }] = named('Deployment', name).spec.template.spec.containers;
    const sources = envFrom.map(({ configMapRef, secretRef }) =>
      secretRef ? secret(secretRef.name) : named('ConfigMap', configMapRef.name).data,
    );
    const settings = Object.assign({}, ...sources);
    checkService(name, args, settings, hosts);
    assert.equal('MONGODB_URL' in settings, name !== 'gateway');
    assert.throws(() => requireRealSecrets(readConfig(settings, false), false), /placeholder/);
    assert.ok(resources.limits.memory && named('PodDisruptionBudget', name), name);
  }
  for (const { name, key } of named('TriggerAuthentication', 'kafka').spec.secretTargetRef)
    assert.ok(key in secret(name));
  console.log(`deploy/: ${all.length} Kubernetes resources`);
}

function checkMonitoring() {
  run('promtool', ['check', 'config', 'deploy/monitoring/prometheus.yml']);
  run('promtool', ['test', 'rules', 'deploy/monitoring/alerts.test.yml']);
  const [{ rules }] = parse(read('deploy/monitoring/alerts.yml')).groups;
  for (const { alert } of rules)
    assert.ok(read('docs/monitoring.md').includes(`### ${alert}\n`), `${alert} has no runbook`);

  const { panels } = JSON.parse(read('deploy/monitoring/grafana/dashboards/coppice.json'));
  const queries = panels
    .flatMap(({ targets }) => targets)
    .map(({ expr }, n) => ({ record: `panel${n}`, expr }));
  run(
    'sh',
    ['-c', 'cat | promtool check rules /dev/stdin'],
    stringify({ groups: [{ name: 'panels', rules: queries }] }),
  );
  const names = Object.values(metrics).map(({ name }) => name);
  for (const { expr } of [...rules, ...queries]) {
    for (const [name] of expr.matchAll(/coppice_\w+/g))
      assert.ok(names.includes(name.replace(/_bucket$/, '')), `There is no metric ${name}`);
  }
  console.log(`deploy/monitoring: ${rules.length} alerts, ${panels.length} panels`);
}

checkCompose();
await checkKubernetes();
checkMonitoring();
