import type { Backend } from './backend.js';
import type { HttpRequest, Reply } from './forward.js';

const DATA = ['fetch', 'xhr', 'eventsource', 'preflight', 'other'];
const PROXIED = [...DATA, 'image', 'media'];
const PLACEHOLDER =
  '<svg xmlns="http://www.w3.org/2000/svg" width="96" height="64"><rect width="96" height="64" fill="#c8ccd2"/></svg>';

export interface PageRequest extends HttpRequest {
  /** The browser's word for what is asked for, in lower case, such as `stylesheet`. */
  resourceType: string;
}

export type Decision =
  | { action: 'serve' }
  | { action: 'reply'; reply: Reply; isBlocked: boolean }
  | { action: 'fail'; isBlocked: boolean };

function mock(status: number, type: string, body: string = ''): Reply {
  return { status, headers: [['content-type', type]], body: Buffer.from(body) };
}

/** What keeps a page whole although the request is blocked. */
function mockFor(resourceType: string): Reply | undefined {
  // An empty answer keeps the page where it is, when it leaves for a sign-in service.
  if (resourceType === 'document') return mock(204, 'text/html');
  // One failed @import keeps Angular from turning on the stylesheet that holds it.
  if (resourceType === 'stylesheet') return mock(200, 'text/css');
  // A broken image has no size, so nothing that moves or hides it would show.
  if (resourceType === 'image') return mock(200, 'image/svg+xml', PLACEHOLDER);
  return undefined;
}

function withCors(reply: Reply, { headers }: PageRequest, origin: string): Reply {
  const cors = {
    'allow-origin': origin,
    'allow-credentials': 'true',
    'allow-methods': headers['access-control-request-method'] ?? 'GET',
    'allow-headers': headers['access-control-request-headers'] ?? 'content-type',
    'expose-headers': reply.headers.map(([name]) => name).join(', ') || 'content-type',
  };
  const added = Object.entries(cors).map(([name, value]): [string, string] => [
    `access-control-${name}`,
    value,
  ]);
  return { ...reply, headers: [...reply.headers, ...added] };
}

/** What a page's request gets: the build, the back end, a mock, or nothing. */
export async function decide(
  request: PageRequest,
  origin: string,
  backend: Backend,
  mayAsk: boolean,
): Promise<Decision> {
  const { url, method, resourceType } = request;
  const isOwn = url.origin === origin;
  if (isOwn && !(PROXIED.includes(resourceType) && backend.proxyRuleFor(url)))
    return { action: 'serve' };
  if (method === 'OPTIONS')
    return {
      action: 'reply',
      reply: withCors(mock(204, 'text/plain'), request, origin),
      isBlocked: false,
    };

  const isForBackend =
    resourceType !== 'document' && (isOwn || backend.mayReach(url) || DATA.includes(resourceType));
  const answer = isForBackend ? await backend.answer(request, origin, mayAsk) : undefined;
  const reply = answer ?? mockFor(resourceType);
  const isBlocked = !answer && !isOwn;
  if (!reply) return { action: 'fail', isBlocked };
  return { action: 'reply', reply: isOwn ? reply : withCors(reply, request, origin), isBlocked };
}
