import type { mongo } from 'mongoose';
import type { Message } from '../event-log.js';

/** Consecutive messages of one stream. */
export interface Entry {
  _id?: mongo.ObjectId;
  topic: string;
  stream: string;
  /** The number of the first message. A stream's messages are numbered without gaps. */
  sequence: number;
  messages: Omit<Message, 'stream'>[];
  /** The process that wrote it. */
  origin: string;
  traceparent?: string;
}
