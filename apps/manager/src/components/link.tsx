import NextLink from 'next/link';
import type { ComponentProps } from 'react';

/** Without prefetching: pages hold no data, and a list would have the manager render one for each row. */
export function Link(props: ComponentProps<typeof NextLink>) {
  return <NextLink prefetch={false} {...props} />;
}
