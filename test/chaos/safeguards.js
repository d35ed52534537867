/** Each is a method of the built product, and what takes its place, given the real one. */
export const SAFEGUARDS = {
  idempotency: [
    'libs/idempotency/src/keyed-request.js',
    'KeyedRequest',
    { begin: () => async () => 'first', nextStep: () => () => (_, work) => work() },
  ],
  purges: ['apps/cache/src/purge/purger.js', 'Purger', { send: () => async () => undefined }],
  realms: ['libs/read-model/src/clearance.js', 'Clearance', { shut: () => () => undefined }],
  retries: [
    'apps/cache/src/webhooks/courier.js',
    'Courier',
    {
      attempt: (real) =>
        function (webhook, delivery, payload) {
          return real.call(this, webhook, { ...delivery, failures: Infinity }, payload);
        },
    },
  ],
  recovery: [
    'apps/tree/src/recover/partitions.js',
    'Partitions',
    {
      lostTrees: (real) =>
        async function (snapshot, partition, owned) {
          return owned.offset > 0 ? null : real.call(this, snapshot, partition, owned);
        },
    },
  ],
};
