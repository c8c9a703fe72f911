import type { useProxy } from './proxy.ts';

let made = 0;

/** An upstream behind a route. Its targets answer with their letter, unless told to `behave` otherwise. */
export async function balancedSite(
  proxy: ReturnType<typeof useProxy>,
  values = {},
  weights = [100, 100],
  serviceValues = {},
) {
  const { admin } = proxy.gateway;
  const name = `pool-${++made}.test`;
  const path = `/upstreams/${name}`;
  const members = [];
  for (const [index, weight] of weights.entries()) {
    const member = {
      letter: 'abcdef'[index],
      weight,
      calls: [],
      behave: undefined,
      server: undefined,
      target: '',
    };
    const { server, url } = await proxy.httpService((request, response) => {
      member.calls.push(request);
      if (member.behave) member.behave(response, request);
      else response.setHeader('Connection', 'close').end(member.letter);
    });
    members.push(Object.assign(member, { server, target: new URL(url).host }));
  }
  await admin.create('/upstreams', { name, ...values });
  for (const { target, weight } of members) await admin.create(`${path}/targets`, { target, weight });
  const site = await proxy.publish({ url: `http://${name}`, ...serviceValues });
  return {
    ...site,
    path,
    members,
    /** Who answers so many requests, one after the other. */
    async answers(count: number, optionsOf = (_index: number) => ({})) {
      let letters = '';
      for (let index = 0; index < count; index++) {
        const { path = '/', ...options } = optionsOf(index);
        const { status, text } = await site.send(path, options);
        letters += status === 200 ? text : `(${status})`;
      }
      return letters;
    },
    health: async () => (await admin.get(`${path}/health`)).body.data.map(({ health }) => health).join(' '),
    mark: (index: number, word: string) => admin.put(`${path}/targets/${members[index].target}/${word}`),
  };
}
