export { Consumes, type EventBatch, WhenAssigned } from './consuming/decorators.js';
export { DeadLetters } from './consuming/dead-letters.js';
export { EventServer } from './consuming/event-server.js';
export { type Assignment, EventLog, type LogRecord, type Message } from './event-log.js';
export { decode, newEnvelope, toMessage } from './events.js';
export { KafkaLog } from './kafka/kafka-log.js';
export { MessagingModule } from './messaging.module.js';
export { MongoLog } from './mongo/mongo-log.js';
export { Outbox } from './outbox/outbox.js';
