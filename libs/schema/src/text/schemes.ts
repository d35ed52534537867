export const SCRIPT_SCHEMES = 'javascript|vbscript|livescript|data|blob';
const SCRIPT_ADDRESS = new RegExp(`^(${SCRIPT_SCHEMES}):`, 'i');

/** Whether a browser would run this address. It skips spaces and control characters in one. */
export function runsScript(address: string): boolean {
  return SCRIPT_ADDRESS.test(address.replace(/[\s\p{Cc}]/gu, ''));
}

export const SCRIPT_REFUSED = 'Must not use a scheme that runs scripts';

/** A path on the same host: browsers read `//` and `/\` as the start of another. */
export function isLocalPath(address: string): boolean {
  return /^\/(?!\/)[^\s\p{Cc}\\]*$/u.test(address);
}

export function isUrl(address: string, schemes: readonly string[]): boolean {
  const [, scheme = '', rest = ''] = /^([a-z][a-z0-9+.-]*):([^\s\p{Cc}]+)$/iu.exec(address) ?? [];
  if (!schemes.includes(scheme.toLowerCase()) || !URL.canParse(address)) return false;
  // Without its slashes, "https:page" is relative to the page that it stands on.
  return !/^(https?|ftps?)$/i.test(scheme) || /^\/\/[^/\\]/.test(rest);
}
