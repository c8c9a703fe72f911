export const code = (text: string) => `\`${text}\``;

export function table(headings: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [headings, headings.map(() => '---'), ...rows].map(line).join('\n');
}

/** Help texts are plain text, in which these characters would otherwise be markup. */
export const plain = (text: string) => text.replace(/[*<\\]|(?<!\w)_/g, '\\$&');

export const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

export const linkToHeading = (heading: string) => `[${heading}](#${anchorOf(heading)})`;

/** In order of first appearance. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  return [...new Set(items.map(keyOf))].map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}

export function page(title: string, ...blocks: string[]): string {
  const notice = '<!-- Written by "npm run docs" from the declarations in packages/engine. -->';
  return `${[notice, `# ${title}`, ...blocks].filter(Boolean).join('\n\n')}\n`;
}
