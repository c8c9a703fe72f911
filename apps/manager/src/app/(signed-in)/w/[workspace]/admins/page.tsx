export { AdminsPage as default } from '../../../../../features/admins/admins-page.tsx';
