export { HomePage as default } from '../../features/shell/home-page.tsx';
