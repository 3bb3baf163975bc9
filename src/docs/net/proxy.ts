import { TransientError } from '../url.js';

function proxyFrom(name: string, environment: NodeJS.ProcessEnv): string {
  const variable = environment[name] === undefined ? name.toUpperCase() : name;
  const given = environment[variable]?.trim() ?? '';
  if (given === '') return '';
  // curl, git and npm all read host:port as an HTTP proxy.
  const url = given.includes('://') ? given : `http://${given}`;
  if (URL.canParse(url) && /^(https?|socks5?):$/.test(new URL(url).protocol)) return url;
  // The value may hold a password, so it is not repeated.
  throw new TransientError(
    `${variable} is not the URL of a proxy, such as http://proxy.example:8080`,
    false,
  );
}

/** The proxies that the environment names. An empty one means none. */
export function proxiesIn(environment: NodeJS.ProcessEnv): {
  httpProxy: string;
  httpsProxy: string;
} {
  return {
    httpProxy: proxyFrom('http_proxy', environment),
    httpsProxy: proxyFrom('https_proxy', environment),
  };
}
