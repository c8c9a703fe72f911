// Writes the pages of the manual that come from declarations.
import { writeFileSync } from 'node:fs';
import { generatedPages } from './docs/pages.ts';

for (const [path, text] of Object.entries(generatedPages())) {
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
  console.log(`Wrote ${path}`);
}
