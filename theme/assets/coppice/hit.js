/* global document, location */
// A page from a proxy's cache never reaches the gateway, so the browser tells of the visit.
fetch('/_coppice/hit', {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({
    ...JSON.parse(document.currentScript.dataset.hit),
    url: (location.pathname + location.search).slice(0, 4000),
    referrer: document.referrer.slice(0, 4000),
  }),
  keepalive: true,
}).catch(() => undefined);
