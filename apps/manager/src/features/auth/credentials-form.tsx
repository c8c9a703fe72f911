import { useMutation } from '@tanstack/react-query';
import { useId } from 'react';
import { useForm } from 'react-hook-form';
import { Button } from '../../components/button.tsx';
import { Notice } from '../../components/notice.tsx';
import { messageOf, refusalOf } from '../../lib/errors.ts';
import { sentence } from '../../lib/words.ts';
import type { Credentials } from '../../server/services.ts';

interface CredentialsFormProps {
  verb: string;
  /** The password is a new one, so it is asked for twice. */
  choosing?: boolean;
  onSubmit(credentials: Credentials): Promise<unknown>;
}

export function CredentialsForm({ verb, choosing, onSubmit }: CredentialsFormProps) {
  const id = useId();
  const { register, handleSubmit, formState } = useForm<Credentials & { repeated: string }>();
  const submit = useMutation({ mutationFn: onSubmit, gcTime: 0 });
  const problems = refusalOf(submit.error)?.problems ?? [];

  function input(name: 'username' | 'password' | 'repeated', label: string, autoComplete: string) {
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
      onSubmit={handleSubmit(({ username, password }) => submit.mutate({ username, password }))}
    >
      {submit.error && problems.length === 0 && <Notice tone="danger">{messageOf(submit.error)}</Notice>}
      {input('username', 'Username', 'username')}
      {input('password', 'Password', choosing ? 'new-password' : 'current-password')}
      {choosing && input('repeated', 'Repeat password', 'new-password')}
      <Button type="submit" variant="primary" className="w-full" disabled={submit.isPending}>
        {verb}
      </Button>
    </form>
  );
}
