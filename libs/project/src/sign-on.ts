import { z } from 'zod';
import { host } from '#contracts';

/** Tokens must not cross a network in the clear. */
function isSafeIssuer(issuer: string): boolean {
  const { protocol, hostname } = new URL(issuer);
  return protocol === 'https:' || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

const provider = z.strictObject({
  issuer: z
    .url({ protocol: /^https?$/, abort: true })
    .refine(isSafeIssuer, 'Must use https, unless it is on loopback'),
  clientId: z.string().min(1),
  /** Only the security service needs it, so it may come from that one's environment alone. */
  clientSecret: z.string().optional(),
  /** The mail domains whose users it logs in. It is believed about no others. */
  domains: z.array(host).min(1),
  /** The name of the role that a new user gets. Without it, only existing users get in. */
  defaultRole: z.string().optional(),
});
export type SignOnProvider = z.output<typeof provider>;

export const signOnProviders = z
  .array(provider)
  .refine((all) => {
    const domains = all.flatMap((each) => each.domains);
    return new Set(domains).size === domains.length;
  }, 'Names a domain twice')
  .default([]);
