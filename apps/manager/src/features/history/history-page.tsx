'use client';

import { Page } from '../../components/page.tsx';
import { RevisionList } from './revision-list.tsx';

export function HistoryPage() {
  return (
    <Page
      title="History"
      description="Every change to this workspace, newest first. Open one to see the difference or to restore it."
    >
      <div className="card">
        <RevisionList size={25} paged />
      </div>
    </Page>
  );
}
