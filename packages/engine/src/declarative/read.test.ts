import { describe, expect, it } from 'vitest';
import { parsePath } from '../router/patterns.ts';
import { FILE_LIMITS } from './index.ts';
import { load, v3 } from './testing/load.ts';

const CLEAN = v3('consumers:', '- username: zoë', '  tags: [a]');
const oidc = (...config) =>
  v3(
    'plugins:',
    '- name: openid-connect',
    '  config:',
    '    issuer: https://id.test',
    ...config.map((line) => `    ${line}`),
  );
const env = (name, pipe = '') => `$\{{ env "${name}"${pipe} }}`;

describe('files as people save them', () => {
  it.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['document markers', `---\n${CLEAN}---\n`],
    ['an unquoted version', CLEAN.replace('"3.0"', '3.0')],
    ['one value for a list', v3('consumers:', '  username: zoë', '  tags: a')],
    [
      'anchors and merge keys',
      v3('x-a: &a {username: other, tags: [a]}', 'consumers:', '- username: zoë', '  <<: [*a]'),
    ],
    [
      'JSON with tabs',
      JSON.stringify({ _format_version: '1.1', consumers: [{ username: 'zoë', tags: ['a'] }] }, null, '\t'),
    ],
  ])('reads %s', (_name, text) => {
    expect(load(text)).toMatchObject({
      problems: [],
      warnings: [],
      consumers: [{ username: 'zoë', tags: ['a'] }],
    });
  });

  it('reads each value as its declared type, and keeps text as written', () => {
    const { problems, plugins } = load(
      oidc(
        'session_cookie_samesite: off',
        'ssl_verify: off',
        'timeout: "500"',
        'client_id: [0123, 1.10, 12345678901234567890, 1e5]',
        'session_secret: {vault://env/session}',
        'redis: {port: "6380"}',
      ),
    );
    expect(problems).toEqual([]);
    expect(plugins[0].config).toMatchObject({
      session_cookie_samesite: 'off',
      ssl_verify: false,
      timeout: 500,
      client_id: ['0123', '1.10', '12345678901234567890', '1e5'],
      session_secret: '{vault://env/session}',
      session_redis_port: 6380,
    });
  });

  it.each([
    ['Latin-1', Buffer.from(CLEAN, 'latin1'), 'a.yaml:3: this line is not valid UTF-8'],
    ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), 'a.yaml:1: the file is UTF-32'],
    ['a tab', CLEAN.replace('  tags', '\ttags'), 'a.yaml:4: not valid YAML or JSON: Tabs'],
    ['a no-break space', CLEAN.replace('  tags', '\u00a0 tags'), 'a.yaml:4: this line has a no-break space'],
    ['curly quotes', CLEAN.replace('zoë', '“zoë”'), 'a.yaml:3: this value is in curly quotes'],
    ['a tag', CLEAN.replace('zoë', '!zoe x'), 'a.yaml:3: not valid YAML or JSON: a value that starts with !'],
    [
      'a repeated key',
      `${CLEAN}consumers: []`,
      'a.yaml:5: consumers: this key is given twice, first on line 2',
    ],
    ['a code fence', `\`\`\`yaml\n${CLEAN}`, "a.yaml:1: this is Markdown's code fence"],
    ['a comment in JSON', '{\n  // why\n  "services": []\n}', 'a.yaml:2: JSON has no comments'],
    ['nothing', '# later\n', 'a.yaml:1: the file is empty'],
    ['a list', '- a', 'a.yaml:1: expected keys such as'],
    ['another format', '_format_version: 4.0', 'a.yaml:1: _format_version: expected one of: 1.1, 2.1, 3.0'],
    ['an alias of itself', v3('x-a: &a [*a]'), 'a.yaml:2: x-a[0]: the alias *a has no complete anchor'],
  ])('names the cause for %s', (_name, text, message) => {
    expect(load(text).problems).toEqual([expect.stringContaining(message)]);
  });

  it('stops listing syntax errors when a file is nothing else', () => {
    for (const text of [`a: [\n${' ,\n'.repeat(5000)} ]`, `a: b\n${']\n'.repeat(5000)}`]) {
      const { length } = load(text).problems;
      expect(length).toBeGreaterThan(0);
      expect(length).toBeLessThan(500);
    }
  });

  const bomb = Array.from({ length: 12 }, (_, n) => `x-${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`);
  const tower = Array.from({ length: 40 }, (_, n) => `x-${n + 1}: &a${n + 1} [*a${n}]`);
  it.each([
    ['size', Buffer.alloc(FILE_LIMITS.bytes + 1, '#'), 'at most 1000 files and 16 MiB'],
    ['depth', v3(`x-a: ${'['.repeat(100_000)}`), 'more than 32 levels deep'],
    ['depth through aliases', v3('x-0: &a0 x', ...tower), 'more than 32 levels deep'],
    ['aliases', v3('x-0: &a0 x', ...bomb), 'aliases expand the files past 64 MiB'],
  ])('refuses a file past the limit of %s', (_name, text, message) => {
    expect(load(text).problems).toEqual([expect.stringContaining(message)]);
  });
});

it('reports every problem of every file at once, with file, line and path', () => {
  const first = v3(
    'services:',
    '- name: orders',
    '  port: eighty',
    '  routes:',
    '  - paths:',
    '    - /fine',
    '    - wrong',
    '    plugins:',
    '    - name: bot-detection',
    'consumer_groups: [{name: gold}]',
    'consumers: [{username: a, jwt_secrets: [{key: k}]}]',
  );
  const second = `${oidc('redis:', '  port: -1', 'scopes_requierd: [a]')}  service: order\nrouets: []\nconsumers: [{username: a}]`;
  expect(load([first, second]).problems).toEqual([
    'a.yaml:3: services[0].host: required field missing',
    'a.yaml:4: services[0].port: expected an integer',
    'a.yaml:8: services[0].routes[0].paths[1]: should start with: / (fixed path) or ~/ (regex path)',
    "a.yaml:10: services[0].routes[0].plugins[0].name: plugin 'bot-detection' is not available",
    "a.yaml:11: consumer_groups: Gatehouse does not support 'consumer_groups' in a file",
    "a.yaml:12: consumers[0].jwt_secrets: Gatehouse does not support 'jwt_secrets' in a file",
    expect.stringMatching(/^b.yaml:7: plugins\[0].config.redis.port: value/),
    "b.yaml:8: plugins[0].config.scopes_requierd: unknown field (did you mean 'scopes_required'?)",
    "b.yaml:9: plugins[0].service: there is no service 'order' in the files or the gateway (did you mean 'orders'?)",
    "b.yaml:10: rouets: unknown field (did you mean 'routes'?)",
    'b.yaml:11: consumers[0].username: the consumer at a.yaml:12 has the same username',
  ]);
});

describe("decK's templates", () => {
  const variables = { DECK_ON: 'T', DECK_N: '7', DECK_LINES: 'one\r\ntwo\nthree', HOME: '/root' };

  it('fills them in as text, and passes comments over', () => {
    const text = oidc(
      `reverify: ${env('DECK_ON', ' | toBool')}`,
      `leeway: ${env('DECK_N', ' | toInt')}`,
      `# ${env('DECK_UNSET')}`,
      'forbidden_error_message: >-',
      `  ${env('DECK_LINES', ' | indent 6')}`,
    );
    expect(load(text, { variables })).toMatchObject({
      problems: [],
      plugins: [{ config: { reverify: true, leeway: 7, forbidden_error_message: 'one two three' } }],
    });
  });

  it("gives the file's own lines after a value of several, and names each fault once", () => {
    const text = oidc(
      'forbidden_error_message: >-',
      `  ${env('DECK_LINES', ' | indent 6')}`,
      `leeway: ${env('DECK_UNSET')}`,
      `client_arg: ${env('HOME')}`,
      `timeout: ${env('DECK_ON', ' | toInt')}`,
      'reverify: perhaps',
    );
    expect(load(text, { variables }).problems).toEqual([
      'a.yaml:8: the variable DECK_UNSET is not set',
      'a.yaml:9: the variable HOME is not read: its name must start with DECK_',
      'a.yaml:10: DECK_ON must be an integer',
      'a.yaml:11: plugins[0].config.reverify: expected a boolean',
    ]);
  });
});

it('takes a path for a regex by the rule of the format', () => {
  const patterns = (format) =>
    load(`_format_version: "${format}"\nroutes: [{paths: ["/c+", "/@zoë"]}]`).routes[0].paths.map(parsePath);
  expect(patterns('2.1')[0].regex.test('/ccc')).toBe(true);
  expect(patterns('3.0')).toEqual([
    { prefix: '/c+', regex: null },
    { prefix: '/@zo%C3%AB', regex: null },
  ]);
});

it('shares defaults and plugin configurations between files, and lets an entity overrule them', () => {
  const { problems, services, plugins } = load([
    v3(
      '_info: {defaults: {service: {retries: 1, port: 81}}}',
      '_plugin_configs: {staff: {allow: [a], hide_groups_header: true}}',
    ),
    v3(
      'services: [{host: a.test, port: 82}]',
      'plugins: [{name: acl, _config: staff, config: {allow: [b]}}]',
    ),
  ]);
  expect(problems).toEqual([]);
  expect(services).toMatchObject([{ retries: 1, port: 82 }]);
  expect(plugins).toMatchObject([{ config: { allow: ['b'], hide_groups_header: true } }]);
  expect(load([v3('_workspace: a'), v3('_workspace: b')]).problems).toEqual([
    'b.yaml:2: _workspace: differs from a.yaml:2',
  ]);
});
