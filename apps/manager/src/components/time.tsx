const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function Time({ seconds }: { seconds: number }) {
  const date = new Date(seconds * 1000);
  // The Admin API takes any integer as a creation time.
  if (Number.isNaN(date.getTime())) return seconds;
  return (
    <time dateTime={date.toISOString()} className="whitespace-nowrap">
      {FORMAT.format(date)}
    </time>
  );
}
