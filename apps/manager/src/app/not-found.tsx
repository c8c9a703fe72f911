import { ButtonLink } from '../components/button.tsx';
import { CenteredCard } from '../components/centered-card.tsx';

export default function NotFound() {
  return (
    <CenteredCard title="Page not found" text="There is nothing at this address.">
      <ButtonLink href="/" variant="primary">
        Go to the dashboard
      </ButtonLink>
    </CenteredCard>
  );
}
