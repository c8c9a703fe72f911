'use client';

import { Page } from '../../components/page.tsx';
import { AddButton } from './add-button.tsx';
import { EntityTable } from './entity-table.tsx';
import { pluralTitle } from './kinds.ts';
import { usePageKind } from './use-entity.ts';

export function ListPage() {
  const kind = usePageKind();
  return (
    <Page title={pluralTitle(kind)} actions={<AddButton kind={kind} primary />}>
      <div className="card">
        <EntityTable kind={kind} />
      </div>
    </Page>
  );
}
