import { Injectable } from '@nestjs/common';
import * as oidc from 'openid-client';
import { Unauthorized, Unavailable } from '#contracts';
import { Logger, messageOf } from '#platform';
import { Project, type SignOnProvider } from '#project';

/** What must come back unchanged from the provider. */
export interface Checks {
  domain: string;
  state: string;
  nonce: string;
  verifier: string;
}

export interface Identity {
  subject: string;
  email: string;
  name: string;
  isVerified: boolean;
}

const TIMEOUT_SECONDS = 10;

/** Speaks OpenID Connect, by the code flow with PKCE, to the providers that the project names. */
@Injectable()
export class Providers {
  private readonly discovered = new Map<SignOnProvider, oidc.Configuration>();

  constructor(
    private readonly project: Project,
    private readonly logger: Logger,
  ) {}

  /** By a mail address or its domain. */
  of(email: string): SignOnProvider | undefined {
    const domain = domainOf(email);
    return this.project.extensions.security.signOn.find(({ domains }) => domains.includes(domain));
  }

  async begin(
    provider: SignOnProvider,
    email: string,
    redirectUri: string,
  ): Promise<{ url: string; checks: Checks }> {
    const checks = {
      domain: domainOf(email),
      state: oidc.randomState(),
      nonce: oidc.randomNonce(),
      verifier: oidc.randomPKCECodeVerifier(),
    };
    const url = oidc.buildAuthorizationUrl(await this.configurationOf(provider), {
      redirect_uri: redirectUri,
      scope: 'openid email profile',
      login_hint: email,
      state: checks.state,
      nonce: checks.nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(checks.verifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, checks };
  }

  async finish(provider: SignOnProvider, callback: URL, checks: Checks): Promise<Identity> {
    const configuration = await this.configurationOf(provider);
    try {
      const tokens = await oidc.authorizationCodeGrant(configuration, callback, {
        pkceCodeVerifier: checks.verifier,
        expectedState: checks.state,
        expectedNonce: checks.nonce,
      });
      const inToken = tokens.claims();
      if (!inToken) throw new Error('There is no ID token.');
      const { email, email_verified, name } =
        inToken.email === undefined
          ? await oidc.fetchUserInfo(configuration, tokens.access_token, inToken.sub)
          : inToken;
      return {
        subject: inToken.sub,
        email: typeof email === 'string' ? email : '',
        name: typeof name === 'string' ? name : '',
        isVerified: email_verified === true,
      };
    } catch (error) {
      this.logger.warn(`A sign-on with ${provider.issuer} failed: ${messageOf(error)}`);
      throw new Unauthorized('The provider has not confirmed the login; the log has the cause.');
    }
  }

  private async configurationOf(provider: SignOnProvider): Promise<oidc.Configuration> {
    const { issuer, clientId, clientSecret } = provider;
    const known = this.discovered.get(provider);
    if (known) return known;
    const url = new URL(issuer);
    const authentication = clientSecret ? oidc.ClientSecretBasic(clientSecret) : oidc.None();
    // The project's check allows http on loopback alone.
    const execute = url.protocol === 'http:' ? [oidc.allowInsecureRequests] : [];
    const configuration = await oidc
      .discovery(url, clientId, undefined, authentication, { execute, timeout: TIMEOUT_SECONDS })
      .catch((error: unknown) => {
        this.logger.warn(`Cannot discover ${issuer}: ${messageOf(error)}`);
        throw new Unavailable('The provider of single sign-on does not answer.');
      });
    this.discovered.set(provider, configuration);
    return configuration;
  }
}

function domainOf(email: string): string {
  return email
    .slice(email.lastIndexOf('@') + 1)
    .trim()
    .toLowerCase();
}
