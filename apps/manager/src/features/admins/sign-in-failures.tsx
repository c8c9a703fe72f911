import { Badge } from '../../components/badge.tsx';
import { Section } from '../../components/page.tsx';
import { Time } from '../../components/time.tsx';
import type { Outputs } from '../../lib/trpc.ts';

const PARTICULARS = {
  subject: 'Subject',
  parameter: 'Parameter',
  expected: 'Expected',
  received: 'Received',
  request_id: 'Request id',
};

export function SignInFailures({ failures }: Pick<Outputs['signIn']['get'], 'failures'>) {
  if (failures.length === 0) return null;
  return (
    <Section title="Latest failed sign-ins">
      <ol className="divide-y">
        {failures.map((failure) => (
          <li key={failure.request_id} className="space-y-1.5 px-4 py-3 wrap-anywhere">
            <p className="flex flex-wrap items-center justify-between gap-2 text-muted">
              <Badge tone="danger">{failure.reason}</Badge>
              <Time seconds={failure.at} />
            </p>
            <p>{failure.detail}</p>
            {Object.entries(PARTICULARS).map(([name, title]) => {
              const value = failure[name as keyof typeof PARTICULARS];
              return (
                value && (
                  <p key={name} className="text-muted">
                    {title}: <span className="code">{value}</span>
                  </p>
                )
              );
            })}
          </li>
        ))}
      </ol>
    </Section>
  );
}
