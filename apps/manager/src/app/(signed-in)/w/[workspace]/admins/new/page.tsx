export { NewAdminPage as default } from '../../../../../../features/admins/admin-page.tsx';
