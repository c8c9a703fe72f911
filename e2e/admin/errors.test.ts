import { afterAll, beforeAll, expect, test } from 'vitest';
import { ISSUER, startTestManager } from '../../apps/manager/src/server/testing/manager.ts';

let manager;
beforeAll(async () => {
  manager = await startTestManager();
});
afterAll(() => manager.discard());

const ID = '11111111-1111-4111-8111-111111111111';
const ABSENT = '22222222-2222-4222-8222-222222222222';
let history;
beforeAll(async () => {
  await manager.admin.put(`/services/${ID}`, 'name=a&host=a');
  await manager.admin.put('/services/a/routes/r', 'paths=/');
  await manager.admin.post('/plugins', 'name=acl&config.allow=a');
  history = (await manager.admin.get('/revisions')).body;
});

async function expectRefusal(reply, status, body) {
  expect({ status: reply.status, body: reply.body }).toEqual({ status, body });
  expect((await manager.admin.get('/revisions')).body).toEqual(history);
}

const call = (line, body, init) =>
  manager.admin[line.split(' ')[0].toLowerCase()](line.split(' ')[1], body, init);

test.each([
  [
    'POST /services',
    'name=b',
    400,
    2,
    'schema violation',
    'schema violation (host: required field missing)',
    { host: 'required field missing' },
  ],
  [
    'POST /services',
    `id=${ID}&host=a`,
    400,
    3,
    'primary key violation',
    `primary key violation on key '{id="${ID}"}'`,
    { id: ID },
  ],
  [
    'POST /routes',
    `paths=/&service.id=${ABSENT}`,
    400,
    4,
    'foreign key violation',
    `the foreign key '{id="${ABSENT}"}' does not reference an existing 'services' entity.`,
    { service: { id: ABSENT } },
  ],
  [
    'DELETE /services/a',
    undefined,
    400,
    4,
    'foreign key violation',
    "an existing 'routes' entity references this 'services' entity",
    { '@referenced_by': 'routes' },
  ],
  [
    'POST /services',
    'name=a&host=a',
    409,
    5,
    'unique constraint violation',
    `UNIQUE violation detected on '{name="a"}'`,
    { name: 'a' },
  ],
  [
    'POST /plugins',
    'name=acl&config.deny=a',
    409,
    5,
    'unique constraint violation',
    `UNIQUE violation detected on '{consumer=null,name="acl",route=null,service=null}'`,
    { name: 'acl', consumer: null, route: null, service: null },
  ],
  [
    'PATCH /services/b',
    'port=1',
    404,
    6,
    'not found',
    `could not find the entity with '{name="b"}'`,
    { name: 'b' },
  ],
  [
    'GET /services?offset=x',
    undefined,
    400,
    7,
    'invalid offset',
    expect.stringContaining("'x' is not a valid offset"),
    undefined,
  ],
  [
    'GET /services?size=1001',
    undefined,
    400,
    9,
    'invalid size',
    'size must be an integer between 1 and 1000',
    undefined,
  ],
  [
    'POST /routes',
    'paths=/&service.name=b',
    400,
    13,
    'foreign keys unresolved',
    expect.stringContaining('foreign key unresolved (service.name:'),
    {
      service: {
        name: `the foreign key cannot be resolved with '{name="b"}' for an existing 'services' entity`,
      },
    },
  ],
])("%s %s is refused with Kong's body", async (line, body, status, code, name, message, fields) => {
  await expectRefusal(await call(line, body), status, { code, name, message, fields });
});

test.each([
  [
    'POST /consumers',
    {},
    { '@entity': ["at least one of these fields must be non-empty: 'custom_id', 'username'"] },
  ],
  [
    'POST /services',
    { host: 'a', port: '80', tags: 'a', name: '' },
    { port: 'expected an integer', tags: 'expected an array', name: 'length must be at least 1' },
  ],
  ['POST /services', 'url=nonsense', { url: 'expected a URL that starts with http:// or https://' }],
  ['POST /services', 'url=http://ann:secret@a.test', { url: expect.stringContaining('no user name') }],
  [
    'POST /plugins',
    `name=openid-connect&config.issuer=${ISSUER}&config.https_proxy=http://ann:secret@proxy.test`,
    { config: { https_proxy: expect.stringContaining('no user name or password') } },
  ],
  [
    'PATCH /services/a',
    'protocol=ftp&host=',
    { protocol: 'expected one of: http, https', host: 'required field missing' },
  ],
  ['PATCH /services/a', `id=${ABSENT}`, { id: 'cannot be changed' }],
  [
    'PATCH /services/a',
    'tls_sans.dnsnames=a.test',
    { tls_sans: expect.stringContaining('does not support') },
  ],
  ['PATCH /routes/r', 'methods=GET&methods=get', { methods: [null, expect.stringContaining('upper-case')] }],
  ['PATCH /routes/r', 'service.nam=a', { service: { nam: "unknown field (did you mean 'name'?)" } }],
  ['PATCH /routes/r', 'service.id=a', { service: { id: 'expected a valid UUID' } }],
  [
    'PATCH /routes/r',
    'paths[99999999999]=/',
    { 'paths[99999999999]': 'an index should be between 1 and 1000' },
  ],
  [
    'PATCH /routes/r',
    '__proto__.x=1&constructor=1',
    JSON.parse('{"__proto__":"unknown field","constructor":"unknown field"}'),
  ],
  [
    'POST /plugins',
    'name=openid-conect',
    { name: expect.stringContaining("did you mean 'openid-connect'?") },
  ],
  [
    'POST /plugins',
    'name=acl&config.x=1',
    { config: { x: 'unknown field', '@entity': [expect.stringContaining('exactly one')] } },
  ],
  [
    'POST /plugins',
    `name=openid-connect&config.issuer=${ISSUER}&config.scopes_requierd=a&config.leeway=x&enabld=true`,
    {
      enabld: "unknown field (did you mean 'enabled'?)",
      config: {
        scopes_requierd: "unknown field (did you mean 'scopes_required'?)",
        leeway: 'expected a number',
      },
    },
  ],
])('%s %j names every problem', async (line, body, fields) => {
  const reply = await call(line, body);
  await expectRefusal(reply, 400, {
    code: 2,
    name: 'schema violation',
    message: expect.any(String),
    fields: expect.anything(),
  });
  expect(Object.entries(reply.body.fields).sort()).toEqual(Object.entries(fields).sort());
});

test.each([
  ['tags=a,b/c', { tags: expect.stringContaining('not both') }],
  ['nme=a', { nme: expect.stringContaining("did you mean 'name'?") }],
  ['sort_by=host', { sort_by: 'expected one of: name, created_at' }],
])('the list option %s is refused', async (query, options) => {
  const body = { code: 11, name: 'invalid options', message: expect.any(String), options };
  await expectRefusal(await call(`GET /services?${query}`), 400, body);
});

test.each([
  ['GET /services/b', 404, 'Not found'],
  ['GET /services/%00%ff', 404, 'Not found'],
  ['POST /nonsense', 404, 'Not found'],
  ['GET /nonsense/services', 404, 'Not found'],
  ['GET /oic_issuers', 404, 'Not found'],
  ['GET /revisions/99999999999', 404, 'Not found'],
  [`PATCH /plugins/${ABSENT}`, 404, 'Not found'],
  ['GET /schemas/plugins/x', 404, "No plugin named 'x'"],
  ['DELETE /services', 405, 'Method not allowed'],
  ['POST /config', 400, 'this endpoint is only available when no database is used'],
])('%s gets a plain %i', async (line, status, message) =>
  expectRefusal(await call(line), status, { message }),
);

const JSON_TYPE = 'application/json';
test.each([
  ['broken JSON', JSON_TYPE, '{"host":', 400, 'Cannot parse JSON body'],
  ['a JSON array', JSON_TYPE, '[]', 400, 'must be an object'],
  ['JSON sent as a form', 'application/x-www-form-urlencoded', '{"host":"a"}', 400, 'looks like JSON'],
  ['Latin-1', JSON_TYPE, Buffer.from('{"name":"é"}', 'latin1'), 400, 'not UTF-8'],
  ['multipart with no boundary', 'multipart/form-data', 'x', 400, 'Cannot parse multipart'],
  [
    'multipart cut short',
    'multipart/form-data; boundary=b',
    '--b\r\nContent-Disposition: form-data; name="host"\r\n\r\na',
    400,
    'Cannot parse multipart',
  ],
  ['multipart with no part', 'multipart/form-data; boundary=b', 'nothing', 400, 'Cannot parse multipart'],
  ['plain text', 'text/plain', 'host=a', 415, JSON_TYPE],
  ['deep JSON', JSON_TYPE, `{"a":${'['.repeat(9999)}${']'.repeat(9999)}}`, 413, '32 levels'],
  ['a large body', JSON_TYPE, ' '.repeat(1024 * 1024 + 1), 413, '1048576 bytes'],
  ['a large stream', JSON_TYPE, new Blob([' '.repeat(1024 * 1024 + 1)]).stream(), 413, '1048576 bytes'],
])('%s is refused', async (_, type, body, status, message) => {
  const reply = await call('POST /services', undefined, {
    body,
    duplex: 'half',
    headers: { 'content-type': type },
  });
  await expectRefusal(reply, status, { message: expect.stringContaining(message) });
});
