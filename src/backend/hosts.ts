import ipaddr from 'ipaddr.js';
import { IntegrateError } from '../system/errors.js';

export function isLoopback(hostname: string): boolean {
  const bare = hostname.replace(/^\[|\]$/g, '').toLowerCase();
  if (ipaddr.isValid(bare)) return ipaddr.process(bare).range() === 'loopback';
  return bare === 'localhost';
}

/** A host as `--allow-backend` takes it: a name, with or without a port, or a URL. */
export function parseHost(text: string): string {
  const url = text.includes('://') ? text : `http://${text}`;
  if (URL.canParse(url) && new URL(url).host !== '') return new URL(url).host;
  throw new IntegrateError(
    'invalid-host',
    `"${text}" is not a host.`,
    'Write it as in: --allow-backend api.example.com',
  );
}
