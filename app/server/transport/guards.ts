import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Any port is accepted, since an SSH tunnel may present the server on another one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

export const createToken = (): string => randomBytes(24).toString('hex');

export type Verdict = { path: string } | { refusal: string };

/**
 * Admits a request whose address starts with the token, and gives the rest of its path. The token travels in the path
 * because a cookie would be sent to every other server on this host too.
 */
export function admit(request: IncomingMessage, token: string, needsOrigin: boolean): Verdict {
  const { host = '', origin } = request.headers;
  if (!LOOPBACK_HOST.test(host))
    return { refusal: 'Helmwave answers only to localhost. Use an SSH tunnel to reach it.' };
  if (origin === undefined ? needsOrigin : origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
    return { refusal: 'Helmwave answers only to its own pages.' };
  }
  const [, given = '', path = ''] = /^\/([^/?]*)(.*)$/s.exec(request.url ?? '') ?? [];
  const [expected, received] = [Buffer.from(token), Buffer.from(given)];
  if (expected.length !== received.length || !timingSafeEqual(expected, received)) {
    return { refusal: 'Open the whole address that Helmwave printed when it started. It changes at every launch.' };
  }
  return { path };
}

export function securityHeaders(host: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    // The component library writes its theme into style elements.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "font-src 'self'",
    `connect-src 'self' ws://${host}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    'Content-Security-Policy': policy.join('; '),
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  };
}
