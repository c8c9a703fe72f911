import { createContext, type ReactNode, useContext, useEffect, useState } from 'react';

const SHOWN_FOR_MS = 5000;

const ToastContext = createContext<(text: string) => void>(() => {});

export const useToast = () => useContext(ToastContext);

export function ToastProvider({ children }: { children: ReactNode }) {
  const [toast, setToast] = useState<{ text: string }>();
  useEffect(() => {
    if (!toast) return;
    const timer = setTimeout(() => setToast(undefined), SHOWN_FOR_MS);
    return () => clearTimeout(timer);
  }, [toast]);
  return (
    <ToastContext value={(text) => setToast({ text })}>
      {children}
      <div role="status" className="pointer-events-none fixed inset-x-4 top-3 z-50 flex justify-center">
        {toast && (
          <p className="rounded-lg bg-ink px-4 py-2.5 text-page shadow-lg wrap-anywhere">{toast.text}</p>
        )}
      </div>
    </ToastContext>
  );
}
