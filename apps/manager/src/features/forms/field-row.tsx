import type { Problem } from '@gatehouse/engine/schema';
import { TriangleAlert } from 'lucide-react';
import { useId } from 'react';
import { sentence, titleOf } from '../../lib/words.ts';
import { Control } from './controls/control.tsx';
import { type Entry, problemsOf } from './entries.ts';
import { LabelledRow } from './labelled-row.tsx';
import type { EntityForm } from './use-entity-form.ts';

export function describeProblem({ path, message }: Problem): string {
  const place = path.map((step) => (typeof step === 'number' ? `item ${step + 1}` : step)).join(', ');
  return sentence(place ? `${place}: ${message}` : message);
}

interface FieldRowProps {
  form: EntityForm;
  entry: Entry;
  warning?: string;
}

function FieldRow({ form, entry, warning }: FieldRowProps) {
  const id = useId();
  const { field, key, name } = entry;
  const label = titleOf(name);
  const problems = problemsOf(entry, form.problems);
  return (
    <LabelledRow
      label={
        <>
          <label htmlFor={id} className="font-medium">
            {label}
          </label>
          {field.required && field.default === undefined && (
            <span className="ml-2 text-xs text-muted">Required</span>
          )}
          {key !== name && <p className="code text-xs text-muted">{key}</p>}
        </>
      }
    >
      <Control
        field={field}
        id={id}
        label={label}
        describedBy={`${id}-notes`}
        draft={form.draftOf(entry)}
        problems={problems}
        onChange={(draft) => form.setDraft(entry, draft)}
      />
      <div id={`${id}-notes`} className="space-y-1 text-[0.8125rem] wrap-anywhere">
        {[...new Set(problems.map(describeProblem))].map((text) => (
          <p key={text} className="font-medium text-danger">
            {text}
          </p>
        ))}
        {warning && (
          <p className="flex gap-1.5 font-medium text-warning">
            <TriangleAlert className="mt-0.5" /> {warning}
          </p>
        )}
        <p className="text-muted">
          {field.help} {field.referenceable && 'May be a {vault://…} reference.'}
        </p>
      </div>
    </LabelledRow>
  );
}

interface FieldRowsProps {
  form: EntityForm;
  entries: readonly Entry[];
  /** By entry key. */
  warnings?: Readonly<Record<string, string>>;
}

export function FieldRows({ form, entries, warnings }: FieldRowsProps) {
  return (
    <div className="space-y-5 p-4">
      {entries.map((entry) => (
        <FieldRow key={entry.key} form={form} entry={entry} warning={warnings?.[entry.key]} />
      ))}
    </div>
  );
}
