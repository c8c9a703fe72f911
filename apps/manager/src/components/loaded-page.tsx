import type { ComponentProps } from 'react';
import { refusalOf } from '../lib/errors.ts';
import { type Crumb, Page } from './page.tsx';
import { Loaded } from './states.tsx';

/** Like `Loaded`, for a whole page about one thing that may be gone. */
export function LoadedPage<T>({ list, ...props }: ComponentProps<typeof Loaded<T>> & { list: Crumb }) {
  if (props.query.data !== undefined || refusalOf(props.query.error)?.code !== 'NOT_FOUND')
    return <Loaded {...props} />;
  return (
    <Page title="Not found" crumbs={[list]}>
      <p className="text-muted">
        This workspace has nothing at this address. If it was deleted, History can bring it back.
      </p>
    </Page>
  );
}
