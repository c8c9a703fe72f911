import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';

const ENTRIES = [
  'apps/cli/src/gatehouse.ts',
  'apps/cli/src/gatehouse-child.ts',
  'apps/proxy/src/proxy-worker.ts',
];

/** Workspace packages are TypeScript source and get bundled. Everything from npm stays a dependency. */
const npmPackagesExternal: Plugin = {
  name: 'npm-packages-external',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === 'entry-point' || path.startsWith('@gatehouse/') ? undefined : { external: true },
    );
  },
};

/** The output is flat, so that any chunk finds an entry point beside itself. */
export async function bundleServer(): Promise<void> {
  const { metafile } = await build({
    entryPoints: ENTRIES,
    entryNames: '[name]',
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    metafile: true,
    plugins: [npmPackagesExternal],
  }).catch((error) => {
    // esbuild has printed its errors already.
    if (error.errors?.length > 0) process.exit(1);
    throw error;
  });
  for (const name of readdirSync('dist')) {
    if (name.endsWith('.js') && !(`dist/${name}` in metafile.outputs)) rmSync(join('dist', name));
  }
}
