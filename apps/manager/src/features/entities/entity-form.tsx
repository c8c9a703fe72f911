import { byGroup, entriesOf } from '../forms/entries.ts';
import { FieldGroup } from '../forms/field-group.tsx';
import { FieldRows } from '../forms/field-row.tsx';
import { FormFrame } from '../forms/form-frame.tsx';
import { type FormSource, useEntityForm } from '../forms/use-entity-form.ts';
import { GeneratedSecrets, useGeneratedSecrets } from './generated-secrets.tsx';
import type { Kind } from './kinds.ts';
import { withShorthandEntry } from './presentation.ts';

export function EntityForm({ kind, source }: { kind: Kind; source: FormSource }) {
  const entries = withShorthandEntry(kind, entriesOf(kind.fields));
  const { generated, prefill } = useGeneratedSecrets(entries, source);
  const form = useEntityForm(entries, { ...source, prefill });
  return (
    <FormFrame form={form}>
      <GeneratedSecrets form={form} generated={generated} />
      <div className="card divide-y">
        <FieldRows form={form} entries={entries.filter(({ field }) => !field.group)} />
        {byGroup(
          entries.filter(({ field }) => field.group),
          '',
        ).map(([title, members]) => (
          <FieldGroup key={title} form={form} title={title} entries={members} />
        ))}
      </div>
    </FormFrame>
  );
}
