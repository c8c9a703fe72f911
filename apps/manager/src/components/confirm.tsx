import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useId, useRef } from 'react';
import { messageOf } from '../lib/errors.ts';
import { Button } from './button.tsx';
import { Notice } from './notice.tsx';

interface ConfirmProps {
  question: string;
  consequence: string;
  verb: string;
  dangerous?: boolean;
  onConfirm(): Promise<unknown>;
  children: ReactNode;
}

/** A button that asks first. The native dialog traps focus without the inline styles that our CSP forbids. */
export function ConfirmButton({ question, consequence, verb, dangerous, onConfirm, children }: ConfirmProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const action = useMutation({ mutationFn: onConfirm, onSuccess: () => dialog.current?.close() });
  return (
    <>
      <Button onClick={() => dialog.current?.showModal()}>{children}</Button>
      <dialog
        ref={dialog}
        aria-labelledby={id}
        onClose={action.reset}
        className="card m-auto w-md max-w-[calc(100vw-2rem)] space-y-4 p-6 text-ink shadow-xl backdrop:bg-black/50"
      >
        <h2 id={id} className="text-lg font-semibold wrap-anywhere">
          {question}
        </h2>
        <p className="text-muted">{consequence}</p>
        {action.error && <Notice tone="danger">{messageOf(action.error)}</Notice>}
        <div className="flex justify-end gap-2">
          <Button onClick={() => dialog.current?.close()}>Cancel</Button>
          <Button
            variant={dangerous ? 'danger' : 'primary'}
            disabled={action.isPending}
            onClick={() => action.mutate()}
          >
            {verb}
          </Button>
        </div>
      </dialog>
    </>
  );
}
