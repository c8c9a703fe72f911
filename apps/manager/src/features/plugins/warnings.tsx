import { Notice } from '../../components/notice.tsx';

export function Warnings({ warnings }: { warnings: Record<string, string> }) {
  if (Object.keys(warnings).length === 0) return null;
  return (
    <Notice tone="warning">
      {Object.entries(warnings).map(([key, text]) => (
        <p key={key}>
          <span className="code font-semibold">{key}</span>: {text}
        </p>
      ))}
    </Notice>
  );
}
