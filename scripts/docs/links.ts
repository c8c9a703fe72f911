import { posix } from 'node:path';
import { anchorOf } from './markdown.ts';

const withoutCodeBlocks = (text: string) => text.replace(/^```.*?^```/gms, '');

/** GitHub numbers the repeats of a heading. */
function anchorsIn(text: string): string[] {
  const anchors = (withoutCodeBlocks(text).match(/(?<=^#+ ).*/gm) ?? []).map(anchorOf);
  return anchors.map((anchor, index) => {
    const repeats = anchors.slice(0, index).filter((earlier) => earlier === anchor).length;
    return repeats === 0 ? anchor : `${anchor}-${repeats}`;
  });
}

/** A page's relative links that lead to no file or no heading. `read` gives undefined for a missing file. */
export function brokenLinks(page: string, read: (path: string) => string | undefined): string[] {
  const links = withoutCodeBlocks(read(page) ?? '').match(/(?<=\]\()(?![a-z]+:)[^)\s]+(?=\))/g) ?? [];
  return links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = read(file ? posix.join(posix.dirname(page), file) : page);
    return target === undefined || (anchor !== undefined && !anchorsIn(target).includes(anchor));
  });
}
