{% set credit = kind == "credit note" %}
{% set root = "CreditNote" if credit else "Invoice" %}
{% set peppol = seller.peppol_id and buyer.peppol_id %}
{% macro money(name, amount) %}<cbc:{{ name }} currencyID="{{ currency }}">{{ amount }}</cbc:{{ name }}>{% endmacro %}
{% macro party(who, known_as) %}
    <cac:Party>
      {% if peppol %}
      {% set scheme, endpoint = who.peppol_id.split(":", 1) %}
      <cbc:EndpointID schemeID="{{ scheme }}">{{ endpoint }}</cbc:EndpointID>
      {% endif %}
      <cac:PartyIdentification><cbc:ID>{{ known_as }}</cbc:ID></cac:PartyIdentification>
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
      <cac:PartyLegalEntity>
        <cbc:RegistrationName>{{ who.name }}</cbc:RegistrationName>
        {% if who.company_id %}
        <cbc:CompanyID>{{ who.company_id }}</cbc:CompanyID>
        {% endif %}
      </cac:PartyLegalEntity>
    </cac:Party>
{%- endmacro %}
<?xml version="1.0" encoding="UTF-8"?>
<{{ root }} xmlns="urn:oasis:names:specification:ubl:schema:xsd:{{ root }}-2"
  xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
  xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  {% if peppol %}
  <cbc:CustomizationID>urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0</cbc:CustomizationID>
  <cbc:ProfileID>urn:fdc:peppol.eu:2017:poacc:billing:01:1.0</cbc:ProfileID>
  {% else %}
  <cbc:CustomizationID>urn:cen.eu:en16931:2017</cbc:CustomizationID>
  {% endif %}
  <cbc:ID>{{ number }}</cbc:ID>
  <cbc:IssueDate>{{ issued }}</cbc:IssueDate>
  {% if not credit %}
  <cbc:DueDate>{{ due }}</cbc:DueDate>
  {% endif %}
  <cbc:{{ root }}TypeCode>{{ 381 if credit else 380 }}</cbc:{{ root }}TypeCode>
  {% if notice %}
  <cbc:Note>{{ notice }}</cbc:Note>
  {% endif %}
  <cbc:DocumentCurrencyCode>{{ currency }}</cbc:DocumentCurrencyCode>
  {% if home_vat %}
  <cbc:TaxCurrencyCode>{{ home_vat.currency }}</cbc:TaxCurrencyCode>
  {% endif %}
  {% if peppol or buyer.buyer_reference %}
  <cbc:BuyerReference>{{ buyer.buyer_reference or shipper }}</cbc:BuyerReference>
  {% endif %}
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
{{ party(seller, operator) }}
  </cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>
{{ party(buyer, shipper) }}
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
  {% if home_vat %}
  <cac:TaxTotal>
    <cbc:TaxAmount currencyID="{{ home_vat.currency }}">{{ signed(home_vat.vat) }}</cbc:TaxAmount>
  </cac:TaxTotal>
  {% endif %}
  <cac:LegalMonetaryTotal>
    {{ money("LineExtensionAmount", signed(net)) }}
    {{ money("TaxExclusiveAmount", signed(net)) }}
    {{ money("TaxInclusiveAmount", signed(total)) }}
    {{ money("PayableAmount", signed(total)) }}
  </cac:LegalMonetaryTotal>
  {% set quantity = "CreditedQuantity" if credit else "InvoicedQuantity" %}
  {% for line in lines %}
  <cac:{{ root }}Line>
    <cbc:ID>{{ loop.index }}</cbc:ID>
    <cbc:Note>{{ ((line.item.quantity | trimmed) ~ " " ~ line.item.unit) | trim }}</cbc:Note>
    <cbc:{{ quantity }} unitCode="{{ line.unit_code }}">{{ line.quantity }}</cbc:{{ quantity }}>
    {{ money("LineExtensionAmount", signed(line.item.amount)) }}
    <cac:InvoicePeriod>
      <cbc:StartDate>{{ line.item.days_billed[0] }}</cbc:StartDate>
      <cbc:EndDate>{{ line.item.days_billed[1] }}</cbc:EndDate>
    </cac:InvoicePeriod>
    <cac:Item>
      {% if line.item.why %}
      <cbc:Description>{{ line.item.history }}</cbc:Description>
      {% endif %}
      <cbc:Name>{{ line.item.description }}</cbc:Name>
      <cac:ClassifiedTaxCategory>
        <cbc:ID>{{ line.vat.category }}</cbc:ID>
        <cbc:Percent>{{ line.vat.rate }}</cbc:Percent>
        <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
      </cac:ClassifiedTaxCategory>
      {% for name, value in line.properties.items() %}
      <cac:AdditionalItemProperty><cbc:Name>{{ name }}</cbc:Name><cbc:Value>{{ value }}</cbc:Value></cac:AdditionalItemProperty>
      {% endfor %}
    </cac:Item>
    <cac:Price>{{ money("PriceAmount", line.price) }}</cac:Price>
  </cac:{{ root }}Line>
  {% endfor %}
</{{ root }}>
