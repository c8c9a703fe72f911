import { useQuery } from '@tanstack/react-query';
import { useTRPC } from '../../lib/trpc.ts';

export function useSession() {
  return useQuery(useTRPC().auth.session.queryOptions(undefined, { staleTime: 10_000 }));
}
