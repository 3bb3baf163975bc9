import type { Backend } from './backend.js';
import type { HttpRequest, Reply } from './forward.js';

const DATA_TYPES = ['fetch', 'xhr', 'eventsource', 'preflight', 'other'];
const PROXIED_TYPES = [...DATA_TYPES, 'image', 'media'];
const PLACEHOLDER =
  '<svg xmlns="http://www.w3.org/2000/svg" width="96" height="64"><rect width="96" height="64" fill="#c8ccd2"/></svg>';

export interface PageRequest extends HttpRequest {
  /** The browser's resource type in lower case, such as `stylesheet`. */
  resourceType: string;
}

export type Decision =
  | { action: 'serve' }
  | { action: 'reply'; reply: Reply; isBlocked: boolean }
  | { action: 'fail'; isBlocked: boolean };

function mock(status: number, type: string, body: string = ''): Reply {
  return { status, headers: [['content-type', type]], body: Buffer.from(body) };
}

/** A harmless response for a blocked request, so that the page still renders. */
function mockFor(resourceType: string): Reply | undefined {
  // A 204 keeps the page in place when it redirects to a sign-in service.
  if (resourceType === 'document') return mock(204, 'text/html');
  // One failed @import would stop Angular from enabling the stylesheet that contains it.
  if (resourceType === 'stylesheet') return mock(200, 'text/css');
  // A broken image has no size, so the comparison would not notice if it were moved or hidden.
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

/** Decides what answers a page's request: the build, the back end, a mock, or nothing. */
export async function routeRequest(
  request: PageRequest,
  origin: string,
  backend: Backend,
  mayForward: boolean,
): Promise<Decision> {
  const { url, method, resourceType } = request;
  const isOwn = url.origin === origin;
  if (isOwn && !(PROXIED_TYPES.includes(resourceType) && backend.proxyRuleFor(url)))
    return { action: 'serve' };
  if (method === 'OPTIONS')
    return {
      action: 'reply',
      reply: withCors(mock(204, 'text/plain'), request, origin),
      isBlocked: false,
    };

  const isForBackend =
    resourceType !== 'document' &&
    (isOwn || backend.mayReach(url) || DATA_TYPES.includes(resourceType));
  const response = isForBackend ? await backend.respond(request, origin, mayForward) : undefined;
  const reply = response ?? mockFor(resourceType);
  const isBlocked = !response && !isOwn;
  if (!reply) return { action: 'fail', isBlocked };
  return { action: 'reply', reply: isOwn ? reply : withCors(reply, request, origin), isBlocked };
}
