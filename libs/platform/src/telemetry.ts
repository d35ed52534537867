import {
  type Link,
  ROOT_CONTEXT,
  type SpanContext,
  SpanStatusCode,
  context,
  propagation,
  trace,
} from '@opentelemetry/api';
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

const failedIn = new WeakMap<Error, SpanContext>();

/** The span that a line of the log is about. An error is mostly logged once its span has ended. */
export function spanOf(about: unknown): SpanContext | undefined {
  return (about instanceof Error && failedIn.get(about)) || trace.getActiveSpan()?.spanContext();
}

const MAX_LINKS = 32;

/** Work for several causes goes on with the trace of the last, and links those of the others. */
export function tracedBatch<Result>(
  name: string,
  causes: { traceparent?: string }[],
  work: () => Promise<Result>,
): Promise<Result> {
  const parents = [...new Set(causes.flatMap((cause) => cause.traceparent ?? []))];
  const links = parents.slice(-MAX_LINKS - 1, -1).flatMap((traceparent) => {
    const linked = trace.getSpanContext(propagation.extract(ROOT_CONTEXT, { traceparent }));
    return linked ? [{ context: linked }] : [];
  });
  return traced(name, parents.at(-1), work, links);
}

export function traced<Result>(
  name: string,
  parent: string | undefined,
  work: () => Promise<Result>,
  links?: Link[],
): Promise<Result> {
  const inherited = propagation.extract(ROOT_CONTEXT, { traceparent: parent });
  return tracer.startActiveSpan(name, { links }, inherited, async (span) => {
    try {
      return await work();
    } catch (error) {
      span.setStatus({ code: SpanStatusCode.ERROR });
      if (error instanceof Error) failedIn.set(error, span.spanContext());
      throw error;
    } finally {
      span.end();
    }
  });
}
