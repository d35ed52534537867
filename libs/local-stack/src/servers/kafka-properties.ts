import { LOOPBACK } from '../system/ports.js';
import type { Ports } from './recipe.js';

/** `logDir` is relative, which spares the user's path the escaping rules of this format. */
export function kafkaProperties([client, controller]: Ports, logDir: string): string {
  return `process.roles=broker,controller
node.id=1
controller.quorum.voters=1@${LOOPBACK}:${controller}
listeners=PLAINTEXT://${LOOPBACK}:${client},CONTROLLER://${LOOPBACK}:${controller}
advertised.listeners=PLAINTEXT://${LOOPBACK}:${client}
controller.listener.names=CONTROLLER
log.dirs=${logDir}
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.num.partitions=1
transaction.state.log.min.isr=1
share.coordinator.state.topic.replication.factor=1
share.coordinator.state.topic.min.isr=1
group.initial.rebalance.delay.ms=0
auto.create.topics.enable=false
log.cleaner.dedupe.buffer.size=16777216
log.cleaner.backoff.ms=1000
# A controlled shutdown takes a heartbeat or two, and after a crash the broker has to wait until
# its old session has run out.
broker.heartbeat.interval.ms=250
broker.session.timeout.ms=3000
`;
}
