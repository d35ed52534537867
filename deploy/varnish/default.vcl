vcl 4.1;

# Varnish 7 with varnish-modules, in front of the Coppice gateway.

import header;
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

    # No visitor may speak for Varnish.
    if (req.restarts == 0) {
        unset req.http.X-Coppice-Audience;
        unset req.http.X-Coppice-Cookie;
        unset req.http.X-Coppice-Failed;
        unset req.http.X-Coppice-Group;
        unset req.http.X-Coppice-Session;
        unset req.http.X-Coppice-Url;
        unset req.http.X-Coppice-Variants;
        set req.http.Surrogate-Capability = {"coppice="ESI/1.0""};
    }

    # A fragment is for the same group as its page.
    if (req.esi_level > 0 && req_top.http.X-Coppice-Group) {
        set req.http.X-Coppice-Group = req_top.http.X-Coppice-Group;
    }

    # A form cannot be sent twice, so the gateway finds its audience at once.
    if (req.method != "GET" && req.method != "HEAD") {
        unset req.http.Surrogate-Capability;
        return (pass);
    }
    if (req.url ~ "^/(admin/api/|health/|_coppice/audience)" || req.url ~ "[?&](minRevision|_preview|password)=") {
        return (pass);
    }
    # No other cookie changes an answer that may be cached.
    if (req.http.Authorization || req.http.Cookie ~ "coppice_(member|realms)=") {
        return (pass);
    }

    # As COPPICE_STALE_SECONDS. After an error, any copy within stale-if-error will do.
    set req.grace = 60s;
    if (req.http.X-Coppice-Failed) {
        set req.grace = 365d;
    }
    return (hash);
}

sub vcl_miss {
    # There is no such copy, so the visitor gets the gateway's own error.
    if (req.http.X-Coppice-Failed) {
        return (pass);
    }
}

sub vcl_backend_response {
    # An error must not take the place of a stale copy.
    if (beresp.status >= 500 && !bereq.uncacheable) {
        return (abandon);
    }

    # The page's validator says nothing of its fragments.
    if (beresp.http.Surrogate-Control ~ "ESI/1.0") {
        set beresp.do_esi = true;
        unset beresp.http.Surrogate-Control;
        unset beresp.http.ETag;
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
    if (resp.status == 503 && !req.http.X-Coppice-Failed && (req.method == "GET" || req.method == "HEAD")) {
        set req.http.X-Coppice-Failed = "1";
        return (restart);
    }
}

# A page says when its visitor matters. The gateway is then asked who that is, and the page is
# looked up again with the answer, of which it varies on what it has used.
sub audience {
    if (req.http.X-Coppice-Url) {
        set req.url = req.http.X-Coppice-Url;
        unset req.http.X-Coppice-Url;
        set req.http.X-Coppice-Group = "-";
        if (resp.status == 204) {
            set req.http.X-Coppice-Group = resp.http.X-Coppice-Group;
            set req.http.X-Coppice-Variants = resp.http.X-Coppice-Variants;
            set req.http.X-Coppice-Cookie = resp.http.X-Coppice-Cookie;
            set req.http.X-Coppice-Session = resp.http.X-Coppice-Session;
        }
        return (restart);
    }

    if (resp.http.X-Coppice-Audience && !req.http.X-Coppice-Group) {
        if (resp.http.X-Coppice-Audience ~ "^always" ||
            (req.http.Referer && regsub(req.http.Referer, "^[^/]*//([^/]*).*", "\1") != req.http.Host)) {
            set req.http.X-Coppice-Audience = resp.http.X-Coppice-Audience;
            set req.http.X-Coppice-Url = req.url;
            set req.url = "/_coppice/audience";
            return (restart);
        }
    }

    if (req.http.X-Coppice-Group) {
        if (req.http.X-Coppice-Cookie ~ ".") {
            header.append(resp.http.Set-Cookie, req.http.X-Coppice-Cookie);
        }
        if (req.http.X-Coppice-Session ~ ".") {
            header.append(resp.http.Set-Cookie, req.http.X-Coppice-Session);
        }
        if (resp.http.Cache-Control ~ "^public") {
            set resp.http.Cache-Control = "private, no-cache";
        }
    }
    unset resp.http.X-Coppice-Audience;
}

sub vcl_deliver {
    call audience;

    # A fragment may be for this visitor alone.
    if (obj.can_esi && resp.http.Cache-Control ~ "^public") {
        set resp.http.Cache-Control = "private, no-cache";
    }
    unset resp.http.xkey;
    if (obj.hits > 0) {
        set resp.http.X-Cache = "HIT";
    } else {
        set resp.http.X-Cache = "MISS";
    }
}
