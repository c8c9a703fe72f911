import { Badge } from '../../components/badge.tsx';
import type { Outputs } from '../../lib/trpc.ts';

export type Admin = Outputs['admins']['get'];

export const ROLE_TITLES = { admin: 'Admin', 'read-only': 'Read-only' };

export const signInTitle = ({ sign_in }: Admin) => (sign_in === 'password' ? 'Password' : 'Single sign-on');

export function Access({ admin }: { admin: Admin }) {
  if (admin.super_admin) return <Badge tone="good">Super admin</Badge>;
  const roles = Object.entries(admin.roles);
  if (roles.length === 0) return <span className="text-muted">No role</span>;
  return (
    <span className="flex flex-wrap gap-1 wrap-anywhere">
      {roles.map(([workspace, role]) => (
        <Badge key={workspace}>
          {workspace}: {ROLE_TITLES[role]}
        </Badge>
      ))}
    </span>
  );
}
