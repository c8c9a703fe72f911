import { ChevronLeft, ChevronRight } from 'lucide-react';
import { Button } from './button.tsx';

interface PagerProps {
  summary: string;
  /** Absent at either end. */
  onPrevious?: () => void;
  onNext?: () => void;
}

export function Pager({ summary, onPrevious, onNext }: PagerProps) {
  if (!onPrevious && !onNext) return null;
  return (
    <div className="flex items-center gap-2 border-t px-4 py-2.5">
      <p role="status" className="flex-1 text-muted">
        {summary}
      </p>
      <Button aria-label="Previous page" disabled={!onPrevious} onClick={onPrevious}>
        <ChevronLeft />
      </Button>
      <Button aria-label="Next page" disabled={!onNext} onClick={onNext}>
        <ChevronRight />
      </Button>
    </div>
  );
}
