import { useMutation } from '@tanstack/react-query';
import { LogOut } from 'lucide-react';
import { Button } from '../../components/button.tsx';
import { useToast } from '../../components/toast.tsx';
import { messageOf } from '../../lib/errors.ts';
import { useTRPC } from '../../lib/trpc.ts';

export function SignOutButton() {
  const toast = useToast();
  const signOut = useMutation(
    useTRPC().auth.signOut.mutationOptions({
      // A full load, so that nothing of this admin's stays in memory.
      onSuccess: () => location.assign('/'),
      onError: (error) => toast(messageOf(error)),
    }),
  );
  return (
    <Button variant="quiet" onClick={() => signOut.mutate()}>
      <LogOut /> Sign out
    </Button>
  );
}
