// Code for libraries whose requests must bypass the app's interceptors.
import type { Workspace } from '../workspace/workspace.js';
import type { Expectation } from './schema.js';

/**
 * A child injector has its own HttpClient, so the app's back end and interceptors stay as they are.
 * Unlike a bare HttpBackend it keeps Angular's own, which a server needs for relative URLs.
 */
export function separateHttp({ angularMajor }: Workspace): { names: string; provider: string } {
  // Prerendering reads the app's assets only through fetch, which is the default from 22.
  return angularMajor < 22
    ? { names: 'provideHttpClient, withFetch', provider: 'provideHttpClient(withFetch())' }
    : { names: 'provideHttpClient', provider: 'provideHttpClient()' };
}

/**
 * Proof code that runs `request` and declares `sentTo`. A mock matches any URL that contains its
 * text, so by itself it would hide an interceptor that prefixes the library's URL.
 */
export function watchingUrls(request: string): string {
  return `const urls = [];
    const observer = new PerformanceObserver((list) => urls.push(...list.getEntries()));
    observer.observe({ type: 'resource' });
    ${request}
    await new Promise((resolve) => setTimeout(resolve, 100));
    urls.push(...observer.takeRecords());
    observer.disconnect();
    const prefixed = urls.find(({ name, initiatorType }) =>
      ['fetch', 'xmlhttprequest'].includes(initiatorType) && /https?:\\//.test(new URL(name).pathname));
    const sentTo = prefixed ? 'sent to ' + prefixed.name : 'sent unchanged';`;
}

export const PREFIXED_URL = 'An interceptor of the app puts a prefix before absolute URLs';

/** The expectation for a proof that returns `answer` followed by `sentTo`. */
export function reachesItsHost(answer: string): Expectation {
  return {
    selector: 'output',
    text: `${answer} sent unchanged`,
    says: 'the request goes to its own host',
    otherwise: `If it was sent elsewhere: ${PREFIXED_URL}. Make it skip those`,
  };
}
