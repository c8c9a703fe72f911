import type {
  Field,
  FieldOptions,
  Fields,
  Limits,
  Reference,
  Shape,
  TypedField,
  ValueOf,
  Values,
  ValuesOf,
} from './field.ts';

type AlwaysSet = { required: true } | { default: unknown } | { generate: unknown };

type Declared<T, Options> = TypedField<
  Options extends { clearable: true } ? T | null : Options extends AlwaysSet ? T : T | null
>;

type ItemOf<F> = NonNullable<ValueOf<F>>;

type NoOptions = Record<never, never>;

function declare(shape: Shape, options: object | undefined): Field {
  return { ...shape, ...options };
}

export function string<const O extends FieldOptions<string> & { multiline?: boolean } = NoOptions>(
  options?: O,
): Declared<string, O> {
  return declare({ type: 'string' }, options);
}

export function choice<const V extends string, const O extends FieldOptions<NoInfer<V>> = NoOptions>(
  oneOf: readonly V[],
  options?: O,
): Declared<V, O> {
  return declare({ type: 'string', oneOf }, options);
}

export function integer<const O extends FieldOptions<number> & Limits = NoOptions>(
  options?: O,
): Declared<number, O> {
  return declare({ type: 'integer' }, options);
}

export function number<const O extends FieldOptions<number> & Limits = NoOptions>(
  options?: O,
): Declared<number, O> {
  return declare({ type: 'number' }, options);
}

export function boolean<const O extends FieldOptions<boolean> = NoOptions>(
  options?: O,
): Declared<boolean, O> {
  return declare({ type: 'boolean' }, options);
}

export function array<
  E extends Field,
  const O extends FieldOptions<readonly ItemOf<E>[]> & Limits & { commaSeparated?: boolean } = NoOptions,
>(elements: E, options?: O): Declared<ItemOf<E>[], O> {
  return declare({ type: 'array', elements }, options);
}

export function map<V extends Field, const O extends FieldOptions<Record<string, ItemOf<V>>> = NoOptions>(
  values: V,
  options?: O,
): Declared<Record<string, ItemOf<V>>, O> {
  return declare({ type: 'map', values }, options);
}

/** A required record may be left out: it then holds the defaults of its fields. */
export function record<F extends Fields, const O extends FieldOptions<ValuesOf<F>> = NoOptions>(
  fields: F,
  options?: O,
): Declared<ValuesOf<F>, O> {
  return declare({ type: 'record', fields }, options);
}

export function json<const O extends FieldOptions<Values> = NoOptions>(options?: O): Declared<Values, O> {
  return declare({ type: 'json' }, options);
}

export function foreign<const O extends FieldOptions<Reference> = NoOptions>(
  reference: string,
  onDelete: 'cascade' | 'restrict',
  options?: O,
): Declared<Reference, O> {
  return declare({ type: 'foreign', reference, onDelete }, options);
}

export function group<F extends Fields>(name: string, fields: F): F {
  return Object.fromEntries(
    Object.entries(fields).map(([key, field]) => [key, { ...field, group: name }]),
  ) as F;
}
