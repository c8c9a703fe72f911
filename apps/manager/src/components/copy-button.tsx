import { Check, Copy } from 'lucide-react';
import { useState } from 'react';
import { Button } from './button.tsx';
import { useToast } from './toast.tsx';

export function CopyButton({ text, what }: { text: string; what: string }) {
  const [copied, setCopied] = useState(false);
  const toast = useToast();
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
    } catch {
      toast('The browser refused to copy. Select the text and copy it yourself.');
    }
  }
  return (
    <Button
      variant="quiet"
      aria-label={copied ? 'Copied' : `Copy ${what}`}
      onClick={copy}
      onBlur={() => setCopied(false)}
    >
      {copied ? <Check /> : <Copy />}
    </Button>
  );
}
