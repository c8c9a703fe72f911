import { own } from '../schema/index.ts';
import type { Findings } from './findings.ts';
import { FILE_LIMITS, inMebibytes } from './limits/index.ts';

export type Variables = Readonly<Record<string, string | undefined>>;

const VARIABLE_PREFIX = 'DECK_';

const TEMPLATE = /\$\{\{(?:([^{}]{0,400})\}\})?/g;
const CALL = /^\s*env\s+\\?["`]([^"`\\]+)\\?["`]\s*((?:\|[^|]*)*)$/;
const BOOLEANS = { true: /^(?:1|t|true)$/i, false: /^(?:0|f|false)$/i };

class TemplateError extends Error {}

function applyPipe(value: string, pipe: string, name: string): string {
  const [, spaces] = /^indent\s+(\d{1,2})$/.exec(pipe) ?? [];
  if (spaces) return value.replaceAll('\n', `\n${' '.repeat(Number(spaces))}`);
  if (pipe === 'toBool') {
    const meaning = Object.entries(BOOLEANS).find(([, spelling]) => spelling.test(value));
    if (meaning) return meaning[0];
    throw new TemplateError(`${name} must be true or false`);
  }
  if (pipe === 'toInt' || pipe === 'toFloat') {
    const number = value.trim() === '' ? Number.NaN : Number(value);
    if (pipe === 'toInt' ? Number.isSafeInteger(number) : Number.isFinite(number)) return String(number);
    throw new TemplateError(`${name} must be ${pipe === 'toInt' ? 'an integer' : 'a number'}`);
  }
  throw new TemplateError(`unknown function '${pipe}'; there are toBool, toInt, toFloat and indent N`);
}

function evaluate(expression: string, variables: Variables): string {
  const [, name, pipes = ''] = CALL.exec(expression) ?? [];
  if (name === undefined) throw new TemplateError(`expected $\{{ env "${VARIABLE_PREFIX}NAME" }}`);
  if (!name.startsWith(VARIABLE_PREFIX)) {
    throw new TemplateError(`the variable ${name} is not read: its name must start with ${VARIABLE_PREFIX}`);
  }
  const value = own(variables, name);
  if (value === undefined) throw new TemplateError(`the variable ${name} is not set`);
  const steps = pipes.split('|').slice(1);
  return steps.reduce((text, pipe) => applyPipe(text, pipe.trim(), name), value.replace(/\r\n?/g, '\n'));
}

const isComment = (line: string) => line.trimStart().startsWith('#');

/** The names that `fillIn` would read. */
export function variablesIn(text: string): string[] {
  return text
    .split('\n')
    .flatMap((line) => (isComment(line) ? [] : [...line.matchAll(TEMPLATE)]))
    .flatMap(([, expression = '']) => CALL.exec(expression)?.[1] ?? [])
    .filter((name) => name.startsWith(VARIABLE_PREFIX));
}

export interface FilledIn {
  text: string;
  /** For each line of `text`, the line of the file that it came from. */
  lines: number[];
}

/** decK's templates, which are replaced as text before the YAML is parsed. */
export function fillIn(file: string, source: string, variables: Variables, { problems }: Findings): FilledIn {
  const lines: number[] = [];
  let size = source.length;
  const filled = source.split('\n').map((written, index) => {
    const line = index + 1;
    lines.push(line);
    if (!written.includes('${{') || isComment(written)) return written;
    return written.replace(TEMPLATE, (_whole, expression = '') => {
      try {
        const value = size > FILE_LIMITS.bytes ? '' : evaluate(expression, variables);
        size += value.length;
        if (size > FILE_LIMITS.bytes) {
          throw new TemplateError(
            `the variables make the file larger than ${inMebibytes(FILE_LIMITS.bytes)}`,
          );
        }
        for (const _break of value.matchAll(/\n/g)) lines.push(line);
        return value;
      } catch (error) {
        if (!(error instanceof TemplateError)) throw error;
        problems.addAsCause({ file, line, path: '' }, error.message);
        return 'unset';
      }
    });
  });
  return { text: filled.join('\n'), lines };
}
