import { Problem } from '#contracts';

const OUTAGE_NAME =
  /^(Mongo(ose)?(Network|NetworkTimeout|ServerSelection|NotConnected|TopologyClosed|ClientClosed)Error|.*PoolCleared.*|MaxRetriesPerRequestError|AbortError|KafkaJS.*)$/;
const REDIS_OUTAGE =
  /^(Stream isn't writeable|Command timed out|Connection is closed|LOADING |BUSY |OOM |READONLY |CLUSTERDOWN |MASTERDOWN |TRYAGAIN |Cluster isn't ready|Too many Cluster redirections|None of startup nodes|Failed to refresh slots|All sentinels are unreachable)/;
const MONGO_OUTAGE =
  /^(Interrupted|NotWritablePrimary|NotPrimary|PrimarySteppedDown|Shutdown|NotYetInitialized|KeyNotFound|ReadConcernMajorityNotAvailableYet|SnapshotUnavailable|CursorNotFound)/;
const MONGO_LABEL =
  /^(TransientTransactionError|UnknownTransactionCommitResult|RetryableWriteError)$/;

/** Whether an error says that a server is away, as opposed to a fault of ours. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (error instanceof Problem) return error.status === 503;
  const {
    code,
    codeName = '',
    errorLabels = [],
  } = error as { code?: unknown; codeName?: string; errorLabels?: string[] };
  return (
    // A bulk write hides a lost connection behind a name of its own. What the server refuses has a code.
    (error.name === 'MongoBulkWriteError' && typeof code !== 'number') ||
    errorLabels.some((label) => MONGO_LABEL.test(label)) ||
    error.message.includes('before initial connection is complete') ||
    OUTAGE_NAME.test(error.name) ||
    REDIS_OUTAGE.test(error.message) ||
    MONGO_OUTAGE.test(codeName)
  );
}
