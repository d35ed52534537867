vcl 4.1;

# Varnish 7 with the xkey module, in front of the Coppice gateway.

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
        if (!req.http.xkey) {
            return (synth(400, "Name the tags in an xkey header"));
        }
        return (synth(200, "Purged " + xkey.purge(req.http.xkey)));
    }

    if (req.url ~ "^/(admin/api|health)/" || req.url ~ "[?&](minRevision|_preview|password)=") {
        return (pass);
    }

    # Delivery reads no cookies, and with one Varnish would not cache.
    unset req.http.Cookie;
}

sub vcl_backend_response {
    # Varnish would otherwise keep what has no lifetime of its own, and no purge could reach that.
    if (!beresp.http.xkey) {
        set beresp.uncacheable = true;
        set beresp.ttl = 1s;
        return (deliver);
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
