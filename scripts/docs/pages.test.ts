import { readFileSync } from 'node:fs';
import { bundledPlugins } from '@gatehouse/engine/plugins';
import { expect, test } from 'vitest';
import { generatedPages } from './pages.ts';

const pages = Object.entries(generatedPages());

test.for(pages)('%s is up to date', ([path, text]) => {
  expect(readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8'), 'Run "npm run docs"').toBe(text);
});

test.for(bundledPlugins)('every parameter of $name has a row with its help', ({ fields }) => {
  const lines = pages.flatMap(([, text]) => text.replaceAll('\\', '').split('\n'));
  const undocumented = Object.entries(fields).filter(
    ([name, { help }]) =>
      !help || !lines.some((line) => line.startsWith(`| \`${name}\``) && line.includes(help)),
  );
  expect(undocumented).toEqual([]);
});
