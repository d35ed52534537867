import { SpanStatusCode, context, propagation, trace } from '@opentelemetry/api';
import type { Lifetime } from './lifetime.js';

const tracer = trace.getTracer('coppice');

/** The SDK is heavy, so it loads only where there is a collector to send to. */
export async function startTelemetry(name: string, lifetime: Lifetime): Promise<void> {
  const { NodeSDK } = await import('@opentelemetry/sdk-node');
  const sdk = new NodeSDK({ serviceName: name, metricReaders: [], logRecordProcessors: [] });
  sdk.start();
  lifetime.onEnd(() => sdk.shutdown());
}

/** The current trace context in its W3C form, for an event or a job to carry. */
export function traceparent(): string | undefined {
  const carrier: { traceparent?: string } = {};
  propagation.inject(context.active(), carrier);
  return carrier.traceparent;
}

export function traced<Result>(
  name: string,
  parent: string | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  const inherited = propagation.extract(context.active(), { traceparent: parent });
  return tracer.startActiveSpan(name, {}, inherited, async (span) => {
    try {
      return await work();
    } catch (error) {
      span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      span.end();
    }
  });
}
