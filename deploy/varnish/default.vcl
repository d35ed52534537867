vcl 4.1;

# Varnish 7 with the xkey module, in front of the Coppice gateway.

import std;
import xkey;

backend gateway {
    .host = "127.0.0.1";
    .port = "3000";
}

# Who may purge. So may whoever reaches a listener named "purge": varnishd -a purge=:8081
acl purgers {
    "127.0.0.1";
    "::1";
}

sub vcl_recv {
    if (req.method == "PURGE") {
        # A second address means that a proxy on this machine is passing on a visitor's request.
        if (req.http.X-Forwarded-For ~ "," || (client.ip !~ purgers && local.socket != "purge")) {
            return (synth(403, "Forbidden"));
        }
        if (req.http.xkey-softpurge) {
            return (synth(200, "Expired " + xkey.softpurge(req.http.xkey-softpurge)));
        }
        if (!req.http.xkey) {
            return (synth(400, "Name the tags in an xkey header"));
        }
        return (synth(200, "Purged " + xkey.purge(req.http.xkey)));
    }

    if (req.url ~ "^/(admin/api|health)/" || req.url ~ "[?&](minRevision|_preview|password)=") {
        return (pass);
    }

    # As COPPICE_STALE_SECONDS. After an error, any copy within stale-if-error will do.
    set req.grace = 60s;
    if (req.restarts > 0) {
        set req.grace = 365d;
    }

    # Delivery reads no cookies, and with one Varnish would not cache.
    unset req.http.Cookie;
}

sub vcl_miss {
    # There is no such copy, so the visitor gets the gateway's own error.
    if (req.restarts > 0) {
        return (pass);
    }
}

sub vcl_backend_response {
    # An error must not take the place of a stale copy.
    if (beresp.status >= 500 && !bereq.uncacheable) {
        return (abandon);
    }

    # Varnish would otherwise keep what has no lifetime of its own, and no purge could reach that.
    # Nor could one reach an answer that was on its way for about COPPICE_PURGE_AGAIN_SECONDS.
    if (!beresp.http.xkey || now - bereq.time > 4s) {
        set beresp.uncacheable = true;
        set beresp.ttl = 1s;
        return (deliver);
    }

    if (beresp.http.Cache-Control ~ "stale-if-error=") {
        set beresp.grace = std.duration(regsub(beresp.http.Cache-Control, ".*stale-if-error=(\d+).*", "\1s"), 0s);
    }
}

sub vcl_backend_error {
    if (!bereq.uncacheable) {
        return (abandon);
    }
}

sub vcl_synth {
    if (resp.status == 503 && req.restarts == 0 && (req.method == "GET" || req.method == "HEAD")) {
        return (restart);
    }
}

sub vcl_deliver {
    unset resp.http.xkey;
    if (obj.hits > 0) {
        set resp.http.X-Cache = "HIT";
    } else {
        set resp.http.X-Cache = "MISS";
    }
}
