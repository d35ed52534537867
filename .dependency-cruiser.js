const rule = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    rule(
      'no-app-imports-another',
      { path: '^apps/([^/]+)/', pathNot: '^apps/cli/' },
      { path: '^apps/', pathNot: '^apps/$1/' },
    ),
    rule('no-lib-imports-an-app', { path: '^libs/' }, { path: '^apps/' }),
    rule(
      'libs-are-entered-by-their-index',
      { path: '^((?:apps|libs)/[^/]+)/' },
      { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/src/index\\.ts$'] },
    ),
    rule('hierarchy-stands-alone', { path: '^libs/hierarchy/' }, { pathNot: '^libs/hierarchy/' }),
    rule('client-stands-alone', { path: '^libs/client/' }, { pathNot: '^libs/client/' }),
    rule(
      'kafkajs-stays-in-messaging',
      { pathNot: '^libs/messaging/' },
      { path: 'node_modules/kafkajs/' },
    ),
    rule(
      'delivery-needs-only-redis',
      { path: '^(apps/gateway|libs/delivery|libs/read-model)/' },
      { path: '^libs/messaging/|node_modules/mongoose/' },
    ),
    // The admin's libraries are bundled into it.
    rule(
      'no-development-dependency',
      { pathNot: '^apps/admin/' },
      { dependencyTypes: ['npm-dev', 'npm-no-pkg'] },
    ),
    rule(
      'admin-uses-the-api-alone',
      { path: '^apps/admin/' },
      { path: '^libs/', pathNot: '^libs/conditions/', dependencyTypesNot: ['type-only'] },
    ),
    rule('everything-resolves', {}, { couldNotResolve: true }),
    rule(
      'no-cycle',
      {},
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only', 'dynamic-import'] } },
    ),
  ],
  options: {
    exclude: '^(apps|libs)/.*(\\.spec\\.ts$|/test/)',
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['source', 'import', 'node', 'default'],
    },
  },
};
