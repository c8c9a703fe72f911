'use client';

import { Button } from '../components/button.tsx';
import { CenteredCard } from '../components/centered-card.tsx';

export default function PageError({ error }: { error: Error }) {
  return (
    <CenteredCard title="This page failed" text={error.message}>
      <Button variant="primary" onClick={() => location.reload()}>
        Reload
      </Button>
    </CenteredCard>
  );
}
