export function Logo() {
  return (
    <span className="flex items-center gap-2.5 text-base font-semibold tracking-tight">
      <svg viewBox="0 0 32 32" className="size-7" aria-hidden="true">
        <rect width="32" height="32" rx="8" className="fill-accent" />
        <path className="fill-on-accent" d="M7 8h4v3h3V8h4v3h3V8h4v17h-5.5v-5a3.5 3.5 0 0 0-7 0v5H7z" />
      </svg>
      Gatehouse
    </span>
  );
}
