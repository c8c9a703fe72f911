const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export const escapeHtml = (text: string) => text.replace(/[&<>"']/g, (character) => ESCAPES[character] ?? '');

const STYLE = `
:root { color-scheme: light dark; --back: #f4f5f7; --card: #fff; --text: #1b2029; --soft: #566070; --line: #d9dde3; --bad: #b42318 }
@media (prefers-color-scheme: dark) {
  :root { --back: #12151b; --card: #1b2029; --text: #e9ecf1; --soft: #a3acba; --line: #39414f; --bad: #fda29b }
}
* { box-sizing: border-box }
body { margin: 0; padding: 3rem 1rem; background: var(--back); color: var(--text); font: 15px/1.5 system-ui, sans-serif }
main { margin: auto; max-width: 24rem; padding: 2rem; background: var(--card); border: 1px solid var(--line); border-radius: 12px }
main:has(table) { max-width: 54rem }
h1 { margin: .25rem 0 1rem; font-size: 1.5rem }
h2 { margin: 2rem 0 .5rem; font-size: 1rem }
.soft { margin: 0; color: var(--soft); font-size: .875rem }
[role=alert] { color: var(--bad) }
label { display: block; margin-top: 1rem; font-weight: 600 }
input, button { width: 100%; padding: .6rem .75rem; border-radius: 8px; font: inherit }
input { margin-top: .25rem; border: 1px solid var(--soft); background: none }
button { margin: 1.5rem 0 1rem; border: 0; background: #2952cc; color: #fff; font-weight: 600; cursor: pointer }
table { width: 100%; border-collapse: collapse; table-layout: fixed; font-size: .875rem }
th, td { padding: .4rem .5rem .4rem 0; border-top: 1px solid var(--line); text-align: left; vertical-align: top; overflow-wrap: anywhere }
th { width: 30%; color: var(--soft); font-weight: 500 }
td { font-family: ui-monospace, monospace }`;

/** `content` is HTML. The page loads nothing else: no font, script or icon. */
export function page(site: string, title: string, content: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)} - ${site}</title>
<style>${STYLE}</style>
</head>
<body><main><p class="soft">${site}</p><h1>${escapeHtml(title)}</h1>${content}</main></body>
</html>`;
}
