{% set credit = kind == "credit note" %}
{% set root = "CreditNote" if credit else "Invoice" %}
{% macro money(name, amount) %}<cbc:{{ name }} currencyID="{{ currency }}">{{ amount }}</cbc:{{ name }}>{% endmacro %}
{% macro party(who) %}
    <cac:Party>
      <cac:PostalAddress>
        {% for element, value in (("StreetName", who.street), ("CityName", who.city), ("PostalZone", who.postcode)) if value %}
        <cbc:{{ element }}>{{ value }}</cbc:{{ element }}>
        {% endfor %}
        <cac:Country><cbc:IdentificationCode>{{ who.country }}</cbc:IdentificationCode></cac:Country>
      </cac:PostalAddress>
      {% if who.vat_id %}
      <cac:PartyTaxScheme>
        <cbc:CompanyID>{{ who.vat_id }}</cbc:CompanyID>
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:PartyTaxScheme>
      {% endif %}
      <cac:PartyLegalEntity><cbc:RegistrationName>{{ who.name }}</cbc:RegistrationName></cac:PartyLegalEntity>
    </cac:Party>
{%- endmacro %}
<?xml version="1.0" encoding="UTF-8"?>
<{{ root }} xmlns="urn:oasis:names:specification:ubl:schema:xsd:{{ root }}-2"
  xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
  xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:CustomizationID>urn:cen.eu:en16931:2017</cbc:CustomizationID>
  <cbc:ID>{{ number }}</cbc:ID>
  <cbc:IssueDate>{{ issued }}</cbc:IssueDate>
  {% if not credit %}
  <cbc:DueDate>{{ due }}</cbc:DueDate>
  {% endif %}
  <cbc:{{ root }}TypeCode>{{ 381 if credit else 380 }}</cbc:{{ root }}TypeCode>
  <cbc:DocumentCurrencyCode>{{ currency }}</cbc:DocumentCurrencyCode>
  <cac:InvoicePeriod>
    <cbc:StartDate>{{ first }}</cbc:StartDate>
    <cbc:EndDate>{{ last }}</cbc:EndDate>
  </cac:InvoicePeriod>
  {% if corrects %}
  <cac:BillingReference>
    <cac:InvoiceDocumentReference><cbc:ID>{{ corrects }}</cbc:ID></cac:InvoiceDocumentReference>
  </cac:BillingReference>
  {% endif %}
  <cac:AccountingSupplierParty>
{{ party(seller) }}
  </cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>
{{ party(buyer) }}
  </cac:AccountingCustomerParty>
  {% if seller.iban and not credit %}
  <cac:PaymentMeans>
    <cbc:PaymentMeansCode>30</cbc:PaymentMeansCode>
    <cbc:PaymentID>{{ number }}</cbc:PaymentID>
    <cac:PayeeFinancialAccount><cbc:ID>{{ seller.iban }}</cbc:ID></cac:PayeeFinancialAccount>
  </cac:PaymentMeans>
  {% endif %}
  <cac:PaymentTerms><cbc:Note>Due on {{ due }}</cbc:Note></cac:PaymentTerms>
  <cac:TaxTotal>
    {{ money("TaxAmount", signed(vat)) }}
    {% for tax in taxes %}
    <cac:TaxSubtotal>
      {{ money("TaxableAmount", signed(tax.base)) }}
      {{ money("TaxAmount", signed(tax.tax)) }}
      <cac:TaxCategory>
        <cbc:ID>{{ tax.category }}</cbc:ID>
        <cbc:Percent>{{ tax.rate }}</cbc:Percent>
        {% if tax.reason %}
        <cbc:TaxExemptionReason>{{ tax.reason }}</cbc:TaxExemptionReason>
        {% endif %}
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:TaxCategory>
    </cac:TaxSubtotal>
    {% endfor %}
  </cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    {{ money("LineExtensionAmount", signed(net)) }}
    {{ money("TaxExclusiveAmount", signed(net)) }}
    {{ money("TaxInclusiveAmount", signed(total)) }}
    {{ money("PayableAmount", signed(total)) }}
  </cac:LegalMonetaryTotal>
  {% for item in items %}
  {# A price may not be negative (BR-27), so a refund is minus one of its amount. #}
  {% set amount = signed(item.line.amount) %}
  {% set quantity = "CreditedQuantity" if credit else "InvoicedQuantity" %}
  <cac:{{ root }}Line>
    <cbc:ID>{{ loop.index }}</cbc:ID>
    <cbc:Note>{{ (item.line.quantity ~ " " ~ item.line.quantity_unit) | trim }}</cbc:Note>
    <cbc:{{ quantity }} unitCode="C62">{{ -1 if amount.startswith("-") else 1 }}</cbc:{{ quantity }}>
    {{ money("LineExtensionAmount", amount) }}
    <cac:Item>
      <cbc:Name>{{ item.description }}</cbc:Name>
      <cac:ClassifiedTaxCategory>
        <cbc:ID>{{ item.vat.category }}</cbc:ID>
        <cbc:Percent>{{ item.vat.rate }}</cbc:Percent>
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:ClassifiedTaxCategory>
    </cac:Item>
    <cac:Price>{{ money("PriceAmount", amount.lstrip("-")) }}</cac:Price>
  </cac:{{ root }}Line>
  {% endfor %}
</{{ root }}>
