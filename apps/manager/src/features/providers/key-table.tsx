import type { Values } from '@gatehouse/engine/schema';

/** The members come from a provider, so they may be anything. */
const text = (value: unknown) => (typeof value === 'string' ? value : '');

export function KeyTable({ keys }: { keys: readonly Values[] }) {
  return (
    <table className="data-table">
      <thead>
        <tr>
          <th>Algorithm</th>
          <th>Key id</th>
        </tr>
      </thead>
      <tbody>
        {keys.map((key) => (
          <tr key={JSON.stringify(key)}>
            <td className="w-28">{text(key.alg) || text(key.kty)}</td>
            <td className="code">{text(key.kid)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
