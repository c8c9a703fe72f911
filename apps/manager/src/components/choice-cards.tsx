import { useId } from 'react';

interface ChoiceCardsProps<T extends string> {
  legend: string;
  options: readonly { value: T; label: string; help: string }[];
  value: T | undefined;
  onChange(value: T): void;
}

export function ChoiceCards<T extends string>({ legend, options, value, onChange }: ChoiceCardsProps<T>) {
  const id = useId();
  return (
    <fieldset>
      <legend className="sr-only">{legend}</legend>
      <div className="grid auto-cols-fr gap-2 sm:grid-flow-col">
        {options.map((option) => (
          <label
            key={option.value}
            className="flex cursor-pointer gap-2.5 rounded-lg border p-3 has-checked:border-accent has-checked:bg-accent-soft"
          >
            <input
              type="radio"
              name={id}
              className="mt-0.5"
              aria-labelledby={`${id}${option.value}`}
              aria-describedby={`${id}${option.value}-help`}
              checked={option.value === value}
              onChange={() => onChange(option.value)}
            />
            <span>
              <span id={`${id}${option.value}`} className="block font-medium">
                {option.label}
              </span>
              <span id={`${id}${option.value}-help`} className="text-xs text-muted">
                {option.help}
              </span>
            </span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}
