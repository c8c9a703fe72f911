export interface Import {
  specifier: string;
  /** `import type`, of which nothing is left at run time. */
  typesOnly: boolean;
  /** The names in braces. Null when it takes the module as a whole. */
  names: string[] | null;
}

const STATEMENT = /^(?:import|export)( type)? ((?:\w+, )?(?:\{[^}]*\}|\*(?: as \w+)?)|\w+) from '([^']+)'/gm;
const WHOLE_MODULE = /(?:^import |(\btypeof )?\bimport\(\s*)'([^']+)'/gm;

function namesIn(clause: string): string[] | null {
  if (!clause.startsWith('{')) return null;
  const members = clause.slice(1, -1).split(',');
  return members.flatMap((member) => /^\s*(\w+)(?: as \w+)?\s*$/.exec(member)?.[1] ?? []);
}

/** Goes by the one spelling that Biome allows. A bundler's list would lack the imports of types. */
export function readImports(source: string): Import[] {
  return [
    ...[...source.matchAll(STATEMENT)].map(([, type, clause = '', specifier = '']) => ({
      specifier,
      typesOnly: type !== undefined,
      names: namesIn(clause),
    })),
    ...[...source.matchAll(WHOLE_MODULE)].map(([, type, specifier = '']) => ({
      specifier,
      typesOnly: type !== undefined,
      names: null,
    })),
  ];
}
