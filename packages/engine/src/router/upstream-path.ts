export interface PathRules {
  strip_path: boolean;
  path_handling: 'v0' | 'v1';
}

const LEADING_DOT_SEGMENT = /^\.\.?(?:$|\/|%2F|%5C|;|%3B)/;

/**
 * The path that the service gets. Null if stripping leaves a dot segment (`/r../x` under the route `/r`),
 * which would climb out of the service's path.
 */
export function upstreamPath(
  route: PathRules,
  servicePath: string,
  path: string,
  matchedLength: number,
): string | null {
  const remainder = path.slice(route.strip_path ? matchedLength : 1);
  if (remainder[0] === '.' && route.strip_path && LEADING_DOT_SEGMENT.test(remainder)) return null;
  const baseHasSlash = servicePath.endsWith('/');
  if (remainder[0] === '/') return (baseHasSlash ? servicePath.slice(0, -1) : servicePath) + remainder;
  if (route.path_handling === 'v1') return servicePath + remainder;
  if (remainder !== '') return baseHasSlash ? servicePath + remainder : `${servicePath}/${remainder}`;
  // Nothing is left to add, so v0 follows the request's trailing slash.
  if (servicePath === '/' || path === '/') return servicePath;
  const base = baseHasSlash ? servicePath.slice(0, -1) : servicePath;
  return path.endsWith('/') ? `${base}/` : base;
}
