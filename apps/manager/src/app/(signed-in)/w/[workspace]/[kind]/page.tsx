export { ListPage as default } from '../../../../../features/entities/list-page.tsx';
