import { useMutation } from '@tanstack/react-query';
import { useId } from 'react';
import { useForm } from 'react-hook-form';
import { Button } from '../../components/button.tsx';
import { Notice } from '../../components/notice.tsx';
import { messageOf, refusalOf } from '../../lib/errors.ts';
import { sentence } from '../../lib/words.ts';

type Proof = 'username' | 'old_password';

interface CredentialsFormProps<P extends Proof> {
  verb: string;
  /** What is asked for before the password. */
  proof: P;
  /** The password is a new one, so it is asked for twice. */
  choosing?: boolean;
  onSubmit(values: Record<P | 'password', string>): Promise<unknown>;
}

export function CredentialsForm<P extends Proof>({
  verb,
  proof,
  choosing,
  onSubmit,
}: CredentialsFormProps<P>) {
  const id = useId();
  const { register, handleSubmit, formState } = useForm<Record<Proof | 'password' | 'repeated', string>>();
  const submit = useMutation({ mutationFn: onSubmit, gcTime: 0 });
  const problems = refusalOf(submit.error)?.problems ?? [];

  function input(name: Proof | 'password' | 'repeated', label: string, autoComplete: string) {
    const error = formState.errors[name]?.message ?? problems.find(({ path }) => path[0] === name)?.message;
    return (
      <div className="space-y-1.5">
        <label htmlFor={id + name} className="block font-medium">
          {label}
        </label>
        <input
          id={id + name}
          type={name === 'username' ? 'text' : 'password'}
          autoComplete={autoComplete}
          autoCapitalize="off"
          required
          aria-invalid={error !== undefined}
          aria-describedby={error && `${id}${name}-error`}
          className="control"
          {...register(name, {
            validate: (value, { password }) =>
              name !== 'repeated' || value === password || 'the passwords differ',
          })}
        />
        {error && (
          <p id={`${id}${name}-error`} role="alert" className="text-danger">
            {sentence(error)}
          </p>
        )}
      </div>
    );
  }

  return (
    <form
      className="space-y-4"
      onSubmit={handleSubmit(({ repeated: _, ...values }) => submit.mutate(values))}
    >
      {submit.error && problems.length === 0 && <Notice tone="danger">{messageOf(submit.error)}</Notice>}
      {proof === 'username'
        ? input(proof, 'Username', 'username')
        : input(proof, 'Current password', 'current-password')}
      {input(
        'password',
        proof === 'username' ? 'Password' : 'New password',
        choosing ? 'new-password' : 'current-password',
      )}
      {choosing && input('repeated', 'Repeat password', 'new-password')}
      <Button type="submit" variant="primary" className="w-full" disabled={submit.isPending}>
        {verb}
      </Button>
    </form>
  );
}
