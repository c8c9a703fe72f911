import { useState } from 'react';

/** Remembers the server's offsets so that one can go back. A new `listKey` starts from the first page. */
export function usePaging(listKey = '') {
  const [state, setState] = useState({ listKey, offsets: [] as string[] });
  if (state.listKey !== listKey) setState({ listKey, offsets: [] });
  const offsets = state.listKey === listKey ? state.offsets : [];
  return {
    index: offsets.length,
    offset: offsets.at(-1),
    moves: (next: string | null) => ({
      onPrevious: offsets.length > 0 ? () => setState({ listKey, offsets: offsets.slice(0, -1) }) : undefined,
      onNext:
        next && !offsets.includes(next)
          ? () => setState({ listKey, offsets: [...offsets, next] })
          : undefined,
    }),
  };
}
