<?xml version="1.0" encoding="UTF-8"?>
<!-- Bob, with calls that ring for a second forwarded to Carol. -->
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                    XUI-URI="sip:bob@mcptt.example.org" user-profile-index="0">
  <OnNetwork index="0">
    <anyExt>
      <call-forwarding-condition>no-answer</call-forwarding-condition>
      <call-forwarding-no-answer-timeout>PT1S</call-forwarding-no-answer-timeout>
      <call-forwarding-target>sip:carol@mcptt.example.org</call-forwarding-target>
    </anyExt>
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="forwarding">
      <cp:actions>
        <allow-private-call-participation>true</allow-private-call-participation>
        <anyExt>
          <allow-to-receive-private-call-from-any-user>true</allow-to-receive-private-call-from-any-user>
          <allow-call-forwarding>true</allow-call-forwarding>
          <call-forwarding-on>true</call-forwarding-on>
        </anyExt>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>
