// Shows the list of operators, which the server has made and escaped. Only a phone builds it.

const PHONE = matchMedia("(max-width: 640px)");

export default function ({ data, parentElement }) {
  const list = parentElement.querySelector(".operator-list");
  const show = () => {
    list.innerHTML = PHONE.matches ? data.cards : "";
  };
  show();
  PHONE.addEventListener("change", show);
  return () => PHONE.removeEventListener("change", show);
}
