import { CopyButton } from './copy-button.tsx';

export function CodeBlock({ text, what }: { text: string; what: string }) {
  return (
    <div className="flex items-start gap-2 rounded-lg bg-subtle p-1 pl-3">
      <pre className="code min-w-0 flex-1 py-2 whitespace-pre-wrap">{text}</pre>
      <CopyButton text={text} what={what} />
    </div>
  );
}
